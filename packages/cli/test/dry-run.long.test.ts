// A dry run sizes each stage, and a job that the machine cannot hold.
import { copyFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

copyFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'), join(folder, 'Fe.UPF.gz'));
const INPUT = `&control /
&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=35 occupations='smearing' degauss=0.04 nspin=2 starting_magnetization(1)=0.4 /
&electrons /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
3 3 3 0 0 0
`;
writeFileSync(join(folder, 'fe.in'), INPUT);

const RUN = 'run fe.in --wannier-mesh 3 --mesh 6 --responses charge --no-model-error';

test('that of hall run writes nothing, and has the counts and the files of the run', () => {
  const before = readdirSync(folder);
  const { stages, fits, coreTime } = hallJson(`${RUN} --dry-run --save-model fe.hall`);
  expect(readdirSync(folder)).toEqual(before);
  expect(stages.map(({ name }) => name)).toEqual(['DFT', 'Orbitals', 'Wannier functions', 'Zone sums']);
  expect([fits, coreTime.value]).toEqual([
    true,
    expect.closeTo(
      stages.reduce((sum, stage) => sum + stage.coreTime.value, 0),
      9,
    ),
  ]);
  const { dft, wannier } = hallJson(RUN);
  expect([stages[0].kPoints, stages[2].functions, stages[2].kPoints]).toEqual([
    dft.settings.kPoints,
    wannier.functions,
    27,
  ]);
  for (const [stage, ending, within] of [
    [0, '.state', 1.2],
    [1, '.orbitals', 1.1],
    [2, '.hall', 2.5],
  ]) {
    const file = readdirSync(join(folder, 'fe.run')).find((name) => name.endsWith(ending));
    const ratio = (1e9 * stages[stage].disk.kept.value) / statSync(join(folder, 'fe.run', file)).size;
    expect(Math.max(ratio, 1 / ratio), ending).toBeLessThan(within);
  }
});

test('it counts the ranking, and refuses a bad flag of the last stage', () => {
  const { status, stdout } = hall('run fe.in --order lowest --select 1,2 --responses charge --dry-run');
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/candidate orders: 2 DFT runs[^]*memory \(GB\) +disk[^]*Disk: /),
  ]);
  const { stages } = hallJson(
    'run fe.in --allow-one-projector --orbital-current complete --model-error --dry-run',
  );
  expect(stages.filter(({ name }) => /finer mesh/.test(name))).toHaveLength(2);
  expectRefusal(hall(`${RUN} --dry-run --tolerance 5`), /--tolerance.*0\.01 is 1%/);
});

test.for([
  RUN,
  'rank fe.in --select 1',
  'dft spiral fe.in --q 0,0,1/2',
  'skyrmion dft fe.in --count 4 --output fe.exchange',
  'conductivity --example Cu --mesh 8',
  'skyrmion --size 6 --mesh 4,4,1',
])('%s is refused in 100 kB, and its dry run is not', (line) => {
  expectRefusal(hall(`${line} --memory 100kB --run-dir small-${line.length}`), /of memory/);
  const { fits, memory, coreTime, notes } = hallJson(`${line} --memory 100kB --dry-run`);
  expect([fits, notes[0].code]).toEqual([false, 'does-not-fit']);
  expect(Math.min(memory.shared.value, coreTime.value)).toBeGreaterThan(0);
});

test('that of hall dft has the counts of the run, and writes nothing', () => {
  const before = readdirSync(folder);
  const { stages, fits } = hallJson('dft fe.in --state fe.state --memory 100kB --dry-run');
  expect([readdirSync(folder), fits]).toEqual([before, false]);
  expect(stages).toMatchObject([{ runs: 1, kPoints: hallJson('dft fe.in').settings.kPoints }]);
});

test('a cell that no machine can take is refused for its orbitals', () =>
  expectRefusal(hall('skyrmion --size 101 --mesh 2'), /20402 orbitals is above the limit of 20000/));

test('the memory is at least that of the orbitals, or of the matrices of a cell that is never built', () => {
  writeFileSync(join(folder, 'dense.in'), INPUT.replace('3 3 3', '6 6 6'));
  const [spins] = hallJson('skyrmion dft dense.in --count 3 --supercell 2,2,1 --dry-run').stages;
  // At least the orbitals: two spins of each plane wave in each band, as complex doubles.
  expect(1e9 * spins.memory.shared.value).toBeGreaterThan(32 * spins.kPoints * spins.bands * spins.waves);
  const { memory, sums } = hallJson('skyrmion --size 96 --mesh 4,4,1 --dry-run');
  expect(1e9 * memory.perThread.value).toBeGreaterThan(10 * 16 * (2 * 96 ** 2) ** 2);
  expect(sums).toMatchObject([{ kPoints: 16, timedPoints: 0 }]);
});
