// What a log file shows of one long k-point, and what a signal does there.
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';
import { runEspresso } from '../../../tools/testing/pw.js';
import { bitsOf, folder, HALL, hallJson, start } from './hall.js';

copyFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'), join(folder, 'Fe.UPF.gz'));
const CELLS = [0, 1, 2].flatMap((x, _, all) => all.flatMap((y) => all.map((z) => `Fe ${x}/3 ${y}/3 ${z}/3`)));
writeFileSync(
  join(folder, 'large.in'),
  `&control /
&system ibrav=3 a=8.61 nat=27 ntyp=1 ecutwfc=50 occupations='smearing' degauss=0.04 nspin=2 starting_magnetization(1)=0.4 nosym=.true. /
&electrons /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
${CELLS.join('\n')}
K_POINTS gamma
`,
);

test.for([
  ['run large.in --responses charge --threads 1', /go(es)? on from there/],
  ['dft large.in --threads 2', /SIGTERM\.\n$/],
])('hall %s', async ([line, ending]) => {
  const { child, ended } = start([...HALL, ...line.split(' '), '--backend', 'wasm']);
  for (let seen = ''; !/of 2 k-points \(\d+ s\)/.test(seen);) seen += (await once(child.stderr, 'data'))[0];
  child.kill('SIGTERM');
  const { status, stdout, stderr } = await ended;
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/0 of 2 k-points[^\n]*\nerror: the run was stopped by SIGTERM/);
  expect(stderr).toMatch(ending);
});

test('hall wannierise keeps the k-points of a save folder until it is done', async (context) => {
  if (!hasProgram('pw.x')) context.skip('Quantum ESPRESSO is absent');
  writeFileSync(join(folder, 'Fe.UPF'), gunzipSync(readFileSync(join(folder, 'Fe.UPF.gz'))));
  runEspresso(
    'pw.x',
    folder,
    `&control pseudo_dir='.' /
&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=25 nbnd=18 occupations='smearing' degauss=0.04 /
&electrons /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
4 4 4 0 0 0
`,
  );
  const line = 'wannierise pwscf.save --outer 30 --frozen 2';
  const { child, ended } = start([...HALL, ...line.split(' ')]);
  for (let seen = ''; !seen.includes('Disentanglement');) seen += (await once(child.stderr, 'data'))[0];
  child.kill('SIGTERM');
  const { status, stderr } = await ended;
  const [, kept] = /saved in (\S+), and/.exec(stderr) ?? [];
  expect([status, readdirSync(join(folder, kept)).length]).toEqual([1, 64]);
  const resumed = hallJson(line);
  expect(readdirSync(folder)).not.toContain(kept);
  expect(bitsOf(resumed)).toBe(bitsOf(hallJson(line)));
});
