// What starts from the repository itself. All but the reports take the last commit.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { NPM_INSTALL, outside } from './consumer.js';
import { packagesIn, root, run } from './workspace.js';

const script = (name, ...flags) => run(root, [process.execPath, `tools/release/${name}.js`, ...flags]);

const clone = join(outside, 'clone');
let started;

/** Clones the repository once, and gives what `npm start` prints there. */
const start = () =>
  (started ??= run(root, ['git', 'clone', '--quiet', '.', clone]).then(() =>
    run(clone, ['npm', 'start'], { HALL_CC: 'absent' }),
  ));

test('npm start in a fresh clone gives the spin Hall conductivity of Pt, with no C compiler', async () => {
  const printed = await start();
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

test('a dry run of the release offers the packages that the changesets name, and changes nothing', async () => {
  const state = () =>
    Promise.all(
      ['status --porcelain', 'rev-parse HEAD', 'tag'].map((words) => run(root, ['git', ...words.split(' ')])),
    );
  const before = await state();
  const printed = await script('release', '--dry-run');
  const changes = readdirSync(join(root, '.changeset')).map((file) =>
    readFileSync(join(root, '.changeset', file), 'utf8'),
  );
  for (const { name } of packagesIn().filter(({ name }) => changes.join().includes(`'${name}':`)))
    expect(printed).toContain(`+ ${name}@${new RegExp(`^${name} \\S+ → (\\S+)$`, 'm').exec(printed)[1]}`);
  expect(await state()).toEqual(before);
});

test('a patch that adds a kernel to @hall/phonon releases that package alone', async () => {
  await start();
  const git = (...words) =>
    run(clone, ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', ...words]);
  await git('rm', '--quiet', '--ignore-unmatch', '.changeset/*.md');
  const list = join(clone, 'packages/phonon/src/kernels/index.ts');
  const added = "const doubled = kernel(['at'], [], (k, { at }) => k.store(at, k.load(at).mul(2)));\n";
  writeFileSync(
    list,
    readFileSync(list, 'utf8')
      .replace('{ kernelSet }', '{ kernel, kernelSet }')
      .replace('export const KERNELS = kernelSet(\n  {', `${added}$& doubled,`),
  );
  writeFileSync(join(clone, '.changeset/kernel.md'), "---\n'@hall/phonon': patch\n---\n\nA new kernel.\n");
  await run(clone, ['npm', 'run', 'build', '-w', '@hall/phonon']);
  expect(readFileSync(join(clone, 'packages/phonon/dist/kernels/index.js'), 'utf8')).toContain('{ doubled,');
  await git('add', '--all');
  await git('commit', '--message', 'Add a kernel');
  const printed = await run(clone, [process.execPath, 'tools/release/release.js', '--dry-run']);
  expect(printed.match(/^\+ @hall\/\w+|^@hall\/\w+(?= \S+ →)/gm)).toEqual(['@hall/phonon', '+ @hall/phonon']);
}, 900_000);
