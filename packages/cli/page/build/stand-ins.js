import { isBuiltin } from 'node:module';
import { fileURLToPath } from 'node:url';

const REPLACED = [
  [/^commander$/, 'commander'],
  [/^vega$/, 'vega'],
];

/** Gives the command's code the modules of `stand-ins/`, and fails the build if anything still needs Node. */
export const standIns = () => ({
  name: 'stand-ins',
  enforce: 'pre',
  resolveId(source, importer = '') {
    if (isBuiltin(source)) this.error(`${importer} imports ${source}, which a browser does not have.`);
    const [, name] = REPLACED.find(([pattern]) => pattern.test(source)) ?? [];
    if (!name || !/\/(cli\/src|plot\/dist)\//.test(importer)) return null;
    return this.resolve(fileURLToPath(new URL(`../stand-ins/${name}.ts`, import.meta.url)));
  },
});
