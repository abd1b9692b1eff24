import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

/** The packages that each package's source may import. Imports point down this list, never up. */
const imports = {
  cli: [
    'workflows',
    'metals',
    'cdft',
    'multipole',
    'phonon',
    'skyrmion',
    'kubo',
    'wannier',
    'zone',
    'symmetry',
    'linalg',
    'core',
  ],
  workflows: ['cdft', 'multipole', 'skyrmion', 'kubo', 'wannier', 'zone', 'symmetry', 'linalg', 'core'],
  metals: ['core'],
  skyrmion: ['kubo', 'wannier', 'zone', 'symmetry', 'linalg', 'core'],
  phonon: ['zone', 'symmetry', 'linalg', 'core'],
  multipole: ['symmetry', 'linalg', 'core'],
  cdft: ['symmetry', 'linalg', 'core'],
  kubo: ['zone', 'symmetry', 'linalg', 'core'],
  wannier: ['symmetry', 'linalg', 'core'],
  zone: ['symmetry', 'linalg', 'core'],
  symmetry: ['linalg', 'core'],
  linalg: ['core'],
  core: [],
};

const nodeOnly = {
  regex: `^(node:|(koffi|tinypool|${builtinModules.join('|')})$)|/node(/|\\.js$|$)`,
  message: 'What needs Node belongs in src/node, so that the rest runs in a browser.',
};

function importRules(name, allowed) {
  const upward = {
    regex: `^@hall/(?!(${allowed.join('|')})(/|$))|^(\\.\\./)+(packages/)?[a-z]+/(src|dist)/`,
    message: `@hall/${name} may import only these packages, by name: ${allowed.join(', ') || 'none'}.`,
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
    rules: { 'no-console': 'error', '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  Object.entries(imports).flatMap(([name, allowed]) => importRules(name, allowed)),
);
