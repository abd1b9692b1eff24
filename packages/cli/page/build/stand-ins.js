import { isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';

const REPLACED = [
  [/^commander$/, 'commander'],
  [/^vega$/, 'vega'],
  [/^zod$/, 'zod'],
];

/** Gives the packages' code the modules of `stand-ins/`, and fails the build if anything still needs Node. */
export const standIns = () => ({
  name: 'stand-ins',
  enforce: 'pre',
  resolveId(source, importer = '') {
    if (isBuiltin(source)) this.error(`${importer} imports ${source}, which a browser does not have.`);
    const [, name] = REPLACED.find(([pattern]) => pattern.test(source)) ?? [];
    if (!name || !/\/packages\/\w+\/(src|dist)\//.test(importer)) return null;
    return {
      id: fileURLToPath(new URL(`../stand-ins/${name}.ts`, import.meta.url)),
      moduleSideEffects: true,
    };
  },
});
