// Small files of phonopy and of q2r.x.
import { hdf5Bytes } from '../../../tools/testing/hdf5.js';
import { seededRandom } from '../../../tools/testing/index.js';

const point = (symbol: string, x: number, z: number) =>
  `  - symbol: ${symbol}\n    coordinates: [ ${x}, 0, ${z} ]`;
const cell = (length: number, points: string[]) =>
  `\n  lattice: [[${length}, 0, 0], [0, 4, 0], [0, 0, 12]]\n  points:\n${points.join('\n')}\n`;

/** A zigzag chain of B and N along x, which straddles the cell's face, with springs of 1 eV/Å² in every direction. */
export const YAML =
  `phonopy:\n  calculator: vasp\nunit_cell:${cell(3, [point('B', 0, 0.02), point('N', 0.5, 0.98)])}` +
  `supercell:${cell(6, [point('B', 0, 0.02), point('B', 0.5, 0.02), point('N', 0.25, 0.98), point('N', 0.75, 0.98)])}` +
  'displacements:\n- atom: 1\n  displacement: [0.01, 0.01, 0.01]\n- atom: 3\n  displacement: [0.01, 0.01, 0.01]\n';
const forces = (...sizes: number[]) => sizes.map((size) => `${size} ${size} ${size}\n`).join('');
export const SETS = `4\n2\n\n1\n${forces(0.01, -0.02, 0, 0.01, 0.01)}\n3\n${forces(0.01, 0.01, 0.01, -0.02, 0)}`;
export const constants = (rows: Record<number, number[]>) =>
  `${Object.keys(rows).length} 4\n` +
  Object.entries(rows)
    .flatMap(([atom, row]) => row.map((k, at) => `${atom} ${at + 1}\n${k} 0 0\n0 ${k} 0\n0 0 ${k}\n`))
    .join('');
export const CONSTANTS = constants({ 2: [0, 2, -1, -1], 3: [-1, -1, 2, 0] });
export const BORN = '14.4\n2 0 0 0 3 0 0 0 4\n1.001 0 0 0 1 0 0 0 1\n-1 0 0 0 -1 0 0 0 -1\n';
export const FILES = { 'phonopy_disp.yaml': YAML, FORCE_SETS: SETS, BORN };

/** The same chain with everything in one yaml. */
export const WHOLE_YAML = [
  'phonopy:\n  symmetry_tolerance: 1.0e-05\nphysical_unit:\n  length: "angstrom"',
  'primitive_matrix: [[1, 0, 0], [0, 1, 0], [0, 0, 1]]',
  `primitive_cell:${cell(3, [`${point('B', 0, 0.02)}\n    mass: 10.811`, point('N', 0.5, 0.98)])}`,
  YAML.slice(YAML.indexOf('supercell:'), YAML.indexOf('displacements:')),
  'force_constants:\n  shape: [ 2, 4 ]\n  elements:',
  ...[2, 0, -1, -1, -1, -1, 2, 0].map(
    (k) => `  - - [ ${k}, 0, 0 ]\n    - [ 0, ${k}, 0 ]\n    - [ 0, 0, ${k} ]`,
  ),
  'nac:\n  unit_conversion_factor: 14.4\n  dielectric_constant: [[2, 0, 0], [0, 3, 0], [0, 0, 4]]',
  '  born_effective_charge:',
  ...[1, -1].map((z) => `  - [[${z}, 0, 0], [0, ${z}, 0], [0, 0, ${z}]]`),
  '',
].join('\n');

export const ALAT = 8;
export const DIPOLES = [
  '3 0.2 0.1',
  '0.2 4 0.3',
  '0.1 0.3 5',
  '1',
  '1 0.3 0',
  '-0.2 1.2 0.1',
  '0.4 0 0.9',
  '2',
  '-1 -0.3 0',
  '0.2 -1.2 -0.1',
  '-0.4 0 -0.9',
];

/** Two atoms at general places, with random force constants that have no symmetry at all. */
export function q2rText({ ibrav = 14, flag = 'T', mesh = [3, 2, 2] } = {}): string {
  const random = seededRandom(3);
  const lines = [
    `  2    2${String(ibrav).padStart(3)}  ${ALAT}.0000000  1.1000000  1.2000000  0.1000000 -0.1500000  0.2000000`,
    "1 'Ga ' 63548.6",
    "2 'N1 ' 12766.3",
    '1 1 0.01 0.02 0.03',
    '2 2 0.31 0.43 0.22',
    flag,
    ...(flag.startsWith('T') ? DIPOLES : []),
    mesh.join(' '),
  ];
  for (const i of [1, 2, 3])
    for (const j of [1, 2, 3])
      for (const pair of ['1 1', '1 2', '2 1', '2 2']) {
        lines.push(`${i} ${j} ${pair}`);
        for (let at = 0; at < mesh[0] * mesh[1] * mesh[2]; at++) {
          const cell = [at % mesh[0], Math.floor(at / mesh[0]) % mesh[1], Math.floor(at / mesh[0] / mesh[1])];
          lines.push(`${cell.map((m) => m + 1).join(' ')} ${(0.01 * random()).toExponential(11)}`);
        }
      }
  return `${lines.join('\n')}\n`;
}

/** The chain's cells as POSCAR files. */
const poscar = (length: number, counts: string, positions: string[]) =>
  `chain\n1.0\n${length} 0 0\n0 4 0\n0 0 12\nB N\n${counts}\nDirect\n${positions.join('\n')}\n`;
export const POSCAR = poscar(3, '1 1', ['0 0 0.02', '0.5 0 0.98']);
export const SPOSCAR = poscar(6, '2 2', ['0 0 0.02', '0.5 0 0.02', '0.25 0 0.98', '0.75 0 0.98']);
export const DISP_YAML = YAML.slice(YAML.indexOf('supercell:'), YAML.indexOf('displacements:'))
  .replace('supercell:', 'natom: 4')
  .replaceAll('\n  ', '\n')
  .replace('points', 'atoms')
  .replaceAll('coordinates', 'position');

/** Its force constants between all four atoms, and forces at random displacements. */
export const CHAIN = [
  [2, 0, -1, -1],
  [0, 2, -1, -1],
  [-1, -1, 2, 0],
  [-1, -1, 0, 2],
];
const chainRandom = seededRandom(5);
const chainShifts = Array.from({ length: 4 }, () =>
  CHAIN.map(() => [0, 1, 2].map(() => 0.02 * chainRandom())),
);
const chainForces = chainShifts.map((shifts) =>
  CHAIN.map((row) =>
    [0, 1, 2].map((axis) => -row.reduce((sum, k, other) => sum + k * shifts[other][axis], 0)),
  ),
);
export const RANDOM_SETS = chainShifts
  .flatMap((shifts, at) => shifts.map((shift, atom) => `${[...shift, ...chainForces[at][atom]].join(' ')}\n`))
  .join('');
export const RANDOM_YAML = `${YAML.slice(0, YAML.indexOf('displacements:'))}dataset:
  displacements: ${JSON.stringify(chainShifts)}
  forces: ${JSON.stringify(chainForces)}
`;

/** Its force_constants.hdf5 with these rows. `more` adds datasets. */
export const chainHdf5 = (atoms: number[], more: Record<string, unknown> = {}, factor = 1) =>
  hdf5Bytes((file) => {
    const data = Float64Array.from(
      atoms.flatMap((atom) => CHAIN[atom].flatMap((k) => [k, 0, 0, 0, k, 0, 0, 0, k])),
      (k) => factor * k,
    );
    file.create_dataset({ name: 'force_constants', data, shape: [atoms.length, 4, 3, 3] });
    for (const [name, values] of Object.entries(more)) file.create_dataset({ name, data: values });
  });
