// What a log file shows of one long k-point, and what a signal does there.
import { once } from 'node:events';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, HALL, start } from './hall.js';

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
