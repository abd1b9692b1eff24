import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';
import { noCycle } from './tools/lint/no-cycle.js';

/** Imports point down this list. Of the packages below it, each may use those that its manifest names. */
const LAYERS =
  'cli plot workflows skyrmion metals phonon multipole cdft kubo wannier zone symmetry linalg runs core'.split(
    ' ',
  );

const manifestOf = (name) =>
  JSON.parse(readFileSync(new URL(`packages/${name}/package.json`, import.meta.url), 'utf8'));

/** The public entry points that a package's source may import. */
function entriesFor(name) {
  const { dependencies, peerDependencies } = manifestOf(name);
  return LAYERS.slice(LAYERS.indexOf(name) + 1)
    .filter((other) => `@hall/${other}` in { ...dependencies, ...peerDependencies })
    .flatMap((other) =>
      Object.keys(manifestOf(other).exports).map((path) => other + path.slice(1).replace('*', '.*')),
    );
}

/** The flags of phonopy, Slurm and Node that messages and calls need. */
const FOREIGN_FLAGS = 'full-fc|writefc|nosym|oneliner|disable-wasm-trap-handler|wasm-max-mem-pages';
const FLAG = `/(?<![\\w-])--(?!(${FOREIGN_FLAGS})\\b)[a-z]/`;
const namesAFlag = {
  selector: `Literal[value=${FLAG}], TemplateElement[value.raw=${FLAG}]`,
  message: 'A library names the option in backticks, and the command turns that into its flag.',
};

const nodeOnly = {
  regex: `^(node:|(koffi|${builtinModules.join('|')})$)|/node(/|\\.js$|$)`,
  message: 'What needs Node belongs in src/node, so that the rest runs in a browser.',
};

function importRules(name) {
  const upward = {
    regex: `^@hall/(?!(${entriesFor(name).join('|')})$)|^(\\.\\./)+(packages/|node_modules/@hall/)?(${LAYERS.join('|')})/(src|dist|models)/`,
    message: `@hall/${name} may import only the public exports of the packages below it that its manifest names.`,
  };
  const restrict = (files, patterns) => ({
    files: [`packages/${name}/${files}`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  });
  if (name === 'cli') return [restrict('src/**', [upward]), restrict('page/**/*.ts', [upward, nodeOnly])];
  if (name === 'workflows') return [restrict('src/**', [upward])];
  return [restrict('src/**', [upward, nodeOnly]), restrict('src/node/**', [upward])];
}

export default defineConfig(
  { ignores: ['**/dist', '.nx', 'docs/api'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['packages/*/src/**/*.ts', 'packages/cli/page/**/*.ts'],
    plugins: { hall: { rules: { 'no-cycle': noCycle } } },
    rules: {
      'hall/no-cycle': 'error',
      'no-console': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['packages/*/src/**/*.ts'],
    ignores: ['packages/cli/**'],
    rules: { 'no-restricted-syntax': ['error', namesAFlag] },
  },
  LAYERS.flatMap(importRules),
);
