// What checkpoints, shards and a merge cost. It needs 4 GB of temporary disk space.
import { hallConductivity } from '@hall/kubo';
import { phononHall } from '@hall/phonon';
import { bundledPhononModel } from '@hall/phonon/node';
import { runStatus, threadedRunner } from '@hall/zone/node';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { describeMachine } from '../../../tools/testing/peers.js';
import { encodePart, partName, readPart } from '../../zone/dist/node/folder/parts.js';
import { PartialSum } from '../../zone/dist/partial-sum.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';

const folder = mkdtempSync(join(tmpdir(), 'hall-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const since = (start) => (performance.now() - start) / 1000;

/** On one thread nothing overlaps, and the time outside the blocks is free of the noise within them. */
async function timeOutsideBlocks(calculate, runDir) {
  const runner = threadedRunner({ threads: 1, runDir });
  let inside = 0;
  async function start(...task) {
    const crew = await runner.start(...task);
    const sum = (block, asked = performance.now()) => crew.sum(block).finally(() => (inside += since(asked)));
    return { ...crew, sum };
  }
  const began = performance.now();
  await calculate({ ...runner, start });
  return { all: since(began), outside: since(began) - inside };
}

/** The median of so many pairs counts: the planning of a refinement lies outside the blocks, and is noisy. */
const REPEATS = 5;

async function checkpoints() {
  const [pt, salt] = [await wannier90Model('Pt'), await bundledPhononModel('NaCl')];
  const fermi = Array.from({ length: 201 }, (_, i) => 13 + i / 20);
  const jobs = {
    'Pt, 201 levels, 72³': (runner) => hallConductivity(pt, { mesh: 72, fermi, symmetry: false, runner }),
    'Pt, refined to 0.5%': (runner) => hallConductivity(pt, { tolerance: 0.005, runner }),
    'NaCl, phonons, 96³': (runner) => phononHall(salt, { field: 3e5, mesh: 96, symmetry: false, runner }),
  };
  await hallConductivity(pt, { mesh: 16, runner: threadedRunner() });
  for (const [name, calculate] of Object.entries(jobs)) {
    const pairs = [];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const plain = await timeOutsideBlocks(calculate);
      const kept = await timeOutsideBlocks(calculate, join(folder, `${name} ${repeat}`));
      pairs.push({ all: plain.all, percent: (100 * (kept.outside - plain.outside)) / plain.all });
    }
    const { all, percent } = pairs.sort((a, b) => a.percent - b.percent)[REPEATS >> 1];
    const range = `${pairs[0].percent.toFixed(1)} to ${pairs.at(-1).percent.toFixed(1)}%`;
    console.log(`${name}: checkpoints add ${percent.toFixed(1)}% to ${all.toFixed(1)} s (${range})`);
  }
}

const [POINTS, SHARDS] = [1e6, 1e4];
const CELL =
  'skyrmion --size 22 --mesh 1000,1000,1 --no-symmetry --fermi -10:-8:101 --threads 1 --quiet'.split(' ');

function secondsOf(runDir, ...flags) {
  const began = performance.now();
  execFileSync(process.execPath, [
    join(import.meta.dirname, '../bin/hall.js'),
    ...CELL,
    '--run-dir',
    runDir,
    ...flags,
  ]);
  return since(began);
}

const partsIn = (runDir) =>
  readdirSync(runDir, { recursive: true })
    .filter((name) => name.endsWith('.part'))
    .map((name) => join(runDir, name));

/** Gives every shard but the first the file that it would write, with one real point's numbers in each branch. */
async function fillIn(sample) {
  const round = dirname(sample);
  const part = await readPart(sample, basename(round));
  const { sums, weight } = part.sum.branches[0];
  for (let shard = 1, length = POINTS / SHARDS; shard < SHARDS; shard++) {
    const sum = new PartialSum(shard * length);
    while (sum.end < (shard + 1) * length)
      sum.add({ first: sum.end, end: sum.end + 1, points: 1, weight, sums: new Float64Array() });
    const branches = sum.branches.map((branch) => ({ ...branch, sums }));
    writeFileSync(
      join(round, partName(sum)),
      encodePart(basename(round), { ...part, sum: { branches, roughness: new Map() } }),
    );
  }
}

async function shards() {
  const runDir = join(folder, 'cell');
  secondsOf(runDir, '--shard', `1/${POINTS}`);
  await fillIn(partsIn(runDir)[0]);
  const all = secondsOf(runDir, '--shard', `1/${SHARDS}`);
  const bytes = partsIn(runDir).reduce((sum, part) => sum + statSync(part).size, 0);
  const first = partsIn(runDir).find((part) => basename(part).startsWith('1-'));
  const { seconds, sum } = await readPart(first, basename(dirname(first)));
  const point = seconds / (sum.end - sum.first);
  const overhead = all - seconds;
  const merge = secondsOf(runDir, '--merge');
  if (!(await runStatus(runDir)).sums[0].finished) throw new Error('the merge did not finish');
  console.log(
    `A cell of order 968: ${point.toFixed(2)} s for a point, ${overhead.toFixed(1)} s more for a shard`,
  );
  console.log(`Merge of ${SHARDS} shards, ${(bytes / 1e9).toFixed(1)} GB: ${merge.toFixed(1)} s`);
  for (const cores of [100, 1000, 10_000]) {
    const ideal = (POINTS * point) / cores;
    const wall = ideal + overhead + merge;
    console.log(
      `Projection to ${cores} cores: ${wall.toFixed(0)} s, ${((100 * ideal) / wall).toFixed(0)}% efficient`,
    );
  }
}

console.log(describeMachine());
await checkpoints();
await shards();
