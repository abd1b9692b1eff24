// The parent and magnetic groups of some structures, set against spglib in the same run.
import { join } from 'node:path';
import { findSymmetry, irreducibleMesh, latticeGroup } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { bestTime } from '../../../tools/testing/index.js';
import { describeMachine } from '../../../tools/testing/peers.js';
import { askSpglib } from './spglib.js';

const REPEATS = 5;
const read = (name) => readStructure(join(import.meta.dirname, '../test/fixtures', `${name}.POSCAR`));

function repeated({ name, lattice, atoms, moments }, n) {
  const cells = Array.from({ length: n ** 3 }, (_, i) => [
    i % n,
    Math.floor(i / n) % n,
    Math.floor(i / n ** 2),
  ]);
  return {
    name: `${name} ${n}×${n}×${n}`,
    lattice: lattice.map((row) => row.map((x) => n * x)),
    atoms: cells.flatMap((cell) =>
      atoms.map(({ species, position }) => ({
        species,
        position: position.map((x, i) => (x + cell[i]) / n),
      })),
    ),
    moments: cells.flatMap(() => moments),
  };
}

const small = await Promise.all(['Fe_001', 'Mn3Sn_x', 'Cd2Os2O7_AIAO'].map(read));
const structures = [...small, repeated(small[1], 3), repeated(small[2], 3)];
const peer = askSpglib(structures, REPEATS);
console.log(describeMachine());
if (!peer) console.log('The comparison is skipped: no Python here has spglib.');
for (const [i, structure] of structures.entries()) {
  let seconds = Infinity;
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const start = performance.now();
    await findSymmetry(structure);
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  const ratio = peer ? `${(seconds / peer[i].seconds).toPrecision(2)}× spglib's time` : '';
  const task = `${structure.name}, ${structure.atoms.length} atoms`;
  console.log(`${task.padEnd(42)}${(1000 * seconds).toFixed(1).padStart(7)} ms  ${ratio}`);
}
const cubic = latticeGroup(small[0].lattice);
const meshTime = bestTime(() => irreducibleMesh(cubic, 128));
console.log(
  `${'The irreducible points of 128³, m-3m'.padEnd(42)}${(1000 * meshTime).toFixed(1).padStart(7)} ms`,
);
await import('./supercells.js');
