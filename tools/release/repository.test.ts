// What starts from the repository itself. All but the reports take the last commit.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { NPM_INSTALL, outside } from './consumer.js';
import { packagesIn, root, run } from './workspace.js';

const script = (name, ...flags) => run(root, [process.execPath, `tools/release/${name}.js`, ...flags]);

test('npm start in a fresh clone gives the spin Hall conductivity of Pt, with no C compiler', async () => {
  const clone = join(outside, 'clone');
  await run(root, ['git', 'clone', '--quiet', '.', clone]);
  const printed = await run(clone, ['npm', 'start'], { HALL_CC: 'absent' });
  const [, value] = /^Spin Hall.*\n.*z_xy.* (\S+) ±/m.exec(printed);
  // A separate NumPy program, on a mesh of 48³; both are converged to about 1%.
  expect(Math.abs(value / 2170 - 1)).toBeLessThan(0.02);
  expect(printed).toMatch(/published\n +Spin Hall .* 2212\n +Orbital Hall .* 144\n/);
  expect(printed).not.toContain('Warning');
  expect(printed).toContain('wasm kernels');
}, 900_000);

test('npm install of the git URL gives a working hall', async () => {
  const project = join(outside, 'from-git');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{}');
  await run(project, [...NPM_INSTALL, `git+${pathToFileURL(root)}`]);
  const hall = (line) => run(project, ['node_modules/.bin/hall', ...line.split(' ')]);
  const { orbital } = JSON.parse(
    await hall(
      'conductivity --example Cu --mesh 48 --temperature 300 --broadening 0.025 --threads 2 --json --plot cu.svg',
    ),
  );
  // From a separate NumPy program.
  expect(Math.abs(orbital.value[100][2][0][1] + 816.56)).toBeLessThan(1);
  expect(readFileSync(join(project, 'cu.svg'), 'utf8')).toMatch(/^<svg/);
  expect(await hall('phonon hall --mesh 4')).toMatch(/κ/);
  await hall('serve --export page');
  expect(existsSync(join(project, 'page/index.html'))).toBe(true);
}, 900_000);

test('the public interfaces are those of the committed reports', async () => {
  expect(await script('api-report', '--check')).toBe('');
});

test('the API reference has a page for each entry point', async () => {
  await script('api-reference');
  expect(readdirSync(join(root, 'docs/api/modules'))).toHaveLength(
    packagesIn().flatMap(({ entries }) => entries).length,
  );
});

test('a dry run of the release offers every package, and changes nothing', async () => {
  const state = () =>
    Promise.all(
      ['status --porcelain', 'rev-parse HEAD', 'tag'].map((words) => run(root, ['git', ...words.split(' ')])),
    );
  const before = await state();
  const printed = await script('release', '--dry-run');
  for (const { name } of packagesIn())
    expect(printed).toContain(`+ ${name}@${new RegExp(`^${name} \\S+ → (\\S+)$`, 'm').exec(printed)[1]}`);
  expect(await state()).toEqual(before);
});
