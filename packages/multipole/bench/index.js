// Cells of about 200 magnetic atoms, from the structure to the result. Run it on an idle machine.
import { mat3, vec3 } from '@hall/core';
import { Tiling } from '@hall/core/math';
import { candidateOrders, decomposeOrder, multipoleBasis } from '@hall/multipole';
import { applyOperation, latticeGroup } from '@hall/symmetry';
import { crystal } from '../../../examples/06-mn3sn-octupole/model.js';
import { seededRandom } from '../../../tools/testing/index.js';
import { describeMachine } from '../../../tools/testing/peers.js';

const random = seededRandom(1);
const cube = mat3((i, j) => 24 * +(i === j));
const iron = (position) => ({ species: 'Fe', position });
const general = [
  [0.07, 0.19, 0.31],
  [0.11, 0.27, 0.43],
  [0.05, 0.36, 0.45],
  [0.16, 0.23, 0.38],
];
const tiling = new Tiling(mat3((i, j) => [3, 3, 4][i] * +(i === j)));

const CRYSTALS = {
  'Mn3Sn, 3×3×4 cells': {
    lattice: mat3((i, j) => [3, 3, 4][i] * crystal.lattice[i][j]),
    atoms: crystal.atoms.flatMap(({ species, position }) =>
      tiling.copies.map((copy) => ({ species, position: tiling.reduce(vec3((i) => position[i] + copy[i])) })),
    ),
  },
  'Pm-3m, four general sites': {
    lattice: cube,
    atoms: general.flatMap((position) =>
      latticeGroup(cube).map((operation) =>
        iron(applyOperation({ ...operation, translation: [0, 0, 0] }, position)),
      ),
    ),
  },
  'No symmetry': { lattice: cube, atoms: Array.from({ length: 200 }, () => iron(vec3(random))) },
};

async function seconds(run) {
  const times = [];
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    await run();
    times.push((performance.now() - start) / 1000);
  }
  return `${Math.min(...times).toFixed(2)} s (first ${times[0].toFixed(2)} s)`;
}

console.log(describeMachine());
for (const [name, structure] of Object.entries(CRYSTALS)) {
  const isMagnetic = structure.atoms.map(({ species }) => species !== 'Sn');
  const moments = isMagnetic.map((has) => vec3(() => (has ? random() : 0)));
  console.log(`\n${name}: ${isMagnetic.filter(Boolean).length} magnetic atoms`);
  console.log(`  basis                          ${await seconds(() => multipoleBasis(structure))}`);
  console.log(
    `  decomposing random moments     ${await seconds(() => decomposeOrder({ ...structure, moments }))}`,
  );
  console.log(
    `  ${String((await candidateOrders(structure)).candidates.length).padStart(4)} candidates                ${await seconds(() => candidateOrders(structure))}`,
  );
}
