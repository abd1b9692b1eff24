// What the docs name must exist.
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../packages/cli/dist/program.js';
import { root } from '../release/workspace.js';
import { flatten, markdownNodes } from './markdown.js';
import { pages } from './pages.js';

const nodesOf = (page, ...types) =>
  markdownNodes(join(root, page)).filter(({ type }) => types.includes(type));

const anchorOf = (heading) =>
  flatten(heading)
    .map(({ value = '' }) => value)
    .join('')
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-');

function leadsSomewhere(page, url) {
  const [path, anchor] = url.split('#');
  let target = path ? join(dirname(page), path) : page;
  if (!existsSync(join(root, target))) return false;
  if (statSync(join(root, target)).isDirectory()) target = join(target, 'README.md');
  return !anchor || nodesOf(target, 'heading').map(anchorOf).includes(anchor);
}

test.for(pages)('the links of %s lead somewhere', (page) => {
  const urls = nodesOf(page, 'link', 'image').map(({ url }) => url);
  expect(urls.filter((url) => !/^https?:/.test(url) && !leadsSomewhere(page, url))).toEqual([]);
});

const program = await createProgram();
const family = (command) => [command, ...command.commands.flatMap(family)];
const flagsOf = (command) => command.options.map(({ long }) => long);
const flagsIn = (text) => text.match(/(?<![\w=-])--[a-z][a-z\d-]*/g) ?? [];
const code = pages.flatMap((page) => nodesOf(page, 'code', 'inlineCode').map(({ value }) => value));

test('each command in the docs has the flags that it is given', () => {
  const lines = code.flatMap(
    (text) => text.replaceAll('\\\n', ' ').match(/(?<=^|npx |\d )hall [^#\n]*/gm) ?? [],
  );
  const unknownIn = (line) => {
    const path = [program];
    for (const word of line.split(/\s+/)) {
      const choices = path.at(-1).name() === 'submit' ? program.commands : path.at(-1).commands;
      path.push(...choices.filter((command) => command.name() === word));
    }
    const known = ['--help', ...path.flatMap(flagsOf)];
    return flagsIn(line).flatMap((flag) => (known.includes(flag) ? [] : `${flag} in ${line}`));
  };
  expect(lines.length).toBeGreaterThan(50);
  expect(lines.flatMap(unknownIn)).toEqual([]);
});

test('the docs name every flag, and no other', () => {
  const ofOtherPrograms = [
    '--disable-wasm-trap-handler',
    '--wasm-max-mem-pages',
    '--nosym',
    '--writefc',
    '--workspaces',
    '--help',
  ];
  const options = family(program).flatMap((command) => command.options);
  const named = code.flatMap(flagsIn);
  const real = [...options.map(({ long }) => long), ...ofOtherPrograms];
  expect(named.filter((flag) => !real.includes(flag))).toEqual([]);
  expect(options.filter(({ long, hidden }) => !hidden && !named.includes(long))).toEqual([]);
});
