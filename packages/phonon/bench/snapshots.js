// Reading and fitting random displacements of a crystal like CsCl, with springs between nearest neighbours.
import { parsePhononModel } from '@hall/phonon';
import { seededRandom } from '../../../tools/testing/index.js';

const cube = (side) => [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? side : 0)));

/** phonopy's files for a supercell of n³ cells. */
export function randomForceSets(n, snapshots) {
  const cells = Array.from({ length: n ** 3 }, (_, at) => [
    at % n,
    Math.floor(at / n) % n,
    Math.floor(at / n / n),
  ]);
  const cell = (size, origins) => ({
    lattice: cube(4 * size),
    points: ['Cs', 'Cl'].flatMap((symbol, kind) =>
      origins.map((origin) => ({ symbol, coordinates: origin.map((x) => (x + kind / 2) / size) })),
    ),
  });
  const bonds = cells.flatMap(([x, y, z], at) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => [
      n ** 3 + at,
      ((x + (corner & 1)) % n) + n * ((y + ((corner >> 1) & 1)) % n) + n * n * ((z + (corner >> 2)) % n),
    ]),
  );
  const random = seededRandom(1);
  const lines = Array.from({ length: snapshots }, () => {
    const rows = Array.from({ length: 2 * n ** 3 }, () =>
      [0.03, 0.03, 0.03, 0.002, 0.002, 0.002].map((size) => size * random()),
    );
    for (const [a, b] of bonds) {
      for (const axis of [0, 1, 2]) {
        const pull = 0.3 * (rows[b][axis] - rows[a][axis]);
        rows[a][3 + axis] += pull;
        rows[b][3 + axis] -= pull;
      }
    }
    return rows.map((row) => `${row.map((x) => x.toFixed(8).padStart(15)).join('')}\n`).join('');
  });
  const cellLines = [
    `unit_cell: ${JSON.stringify(cell(1, [[0, 0, 0]]))}`,
    `supercell: ${JSON.stringify(cell(n, cells))}`,
  ];
  return [
    { name: 'phonopy_disp.yaml', bytes: Buffer.from(`${cellLines.join('\n')}\n`) },
    { name: 'FORCE_SETS', bytes: Buffer.from(lines.join('')) },
  ];
}

export async function fitOfSnapshots() {
  console.log('\nReading and fitting random displacements, with the model error');
  for (const [n, snapshots] of [
    [3, 10],
    [6, 400],
    [8, 400],
  ]) {
    const sources = randomForceSets(n, snapshots);
    const start = process.cpuUsage();
    await parsePhononModel(sources);
    const { user, system } = process.cpuUsage(start);
    console.log(`  ${2 * n ** 3} atoms, ${snapshots} snapshots: ${((user + system) / 1e6).toFixed(1)} CPU s`);
  }
}
