// How the time of hall symmetry's search grows with the atoms. It fails if a limit is passed.
import { findIdealSymmetry } from '@hall/symmetry';
import { IRON_CELLS } from './iron-cells.js';

/** 432 and 4320 atoms. */
const SIZES = [
  [6, 6, 6],
  [12, 12, 15],
];
const [MOST_SECONDS, MOST_GROWTH] = [5, 30];

/** CPU time, the best of two. */
async function secondsFor(structure, bns) {
  let seconds = Infinity;
  for (let repeat = 0; repeat < 2; repeat++) {
    const start = process.cpuUsage();
    const found = (await findIdealSymmetry(structure)).symmetry.magneticSpaceGroup.bns;
    if (found !== bns) throw new Error(`found the group ${found} in place of ${bns}`);
    const { user, system } = process.cpuUsage(start);
    seconds = Math.min(seconds, (user + system) / 1e6);
  }
  return seconds;
}

console.log(`\n${'Supercells of iron'.padEnd(34)}432 atoms  4320 atoms  growth`);
for (const { name, bns, make } of IRON_CELLS) {
  const small = await secondsFor(make(SIZES[0]), bns);
  const large = await secondsFor(make(SIZES[1]), bns);
  const isSlow = small > MOST_SECONDS || large > MOST_GROWTH * small;
  const figures = `${small.toFixed(2).padStart(7)} s${large.toFixed(2).padStart(10)} s${(large / small).toFixed(1).padStart(8)}`;
  console.log(`${name.padEnd(34)}${figures}${isSlow ? '  too slow' : ''}`);
  if (isSlow) process.exitCode = 1;
}
