// What starts from the repository itself. All but the reports take the last commit.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { NPM_INSTALL, outside } from './consumer.js';
import { packagesIn, root, run } from './workspace.js';

const script = (name, ...flags) => run(root, [process.execPath, `tools/release/${name}.js`, ...flags]);

test('npm install of the git URL gives a working hall', () => {
  const project = join(outside, 'from-git');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  run(project, [...NPM_INSTALL, `git+${pathToFileURL(root)}`]);
  const hall = (line) => run(project, ['node_modules/.bin/hall', ...line.split(' ')]);
  const { orbital } = JSON.parse(
    hall(
      'conductivity --example Cu --mesh 48 --temperature 300 --broadening 0.025 --threads 2 --json --plot cu.svg',
    ),
  );
  // From a separate NumPy program.
  expect(Math.abs(orbital.value[100][2][0][1] + 1174.84)).toBeLessThan(1);
  expect(readFileSync(join(project, 'cu.svg'), 'utf8')).toMatch(/^<svg/);
  expect(hall('phonon hall --mesh 4')).toMatch(/κ/);
  hall('serve --export page');
  expect(existsSync(join(project, 'page/index.html'))).toBe(true);
}, 900_000);

test('the public interfaces are those of the committed reports', () => {
  expect(script('api-report', '--check')).toBe('');
});

test('the API reference has a page for each entry point', () => {
  script('api-reference');
  expect(readdirSync(join(root, 'docs/api/modules'))).toHaveLength(
    packagesIn().flatMap(({ entries }) => entries).length,
  );
});

test('a dry run of the release offers every package, and changes nothing', () => {
  const state = () =>
    ['status --porcelain', 'rev-parse HEAD', 'tag'].map((words) => run(root, ['git', ...words.split(' ')]));
  const before = state();
  const printed = script('release', '--dry-run');
  for (const { name } of packagesIn())
    expect(printed).toContain(`+ ${name}@${new RegExp(`^${name} \\S+ → (\\S+)$`, 'm').exec(printed)[1]}`);
  expect(state()).toEqual(before);
});
