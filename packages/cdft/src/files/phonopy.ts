import { type Mat3, mat3, standardWeight, type Vec3, vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { ForceSets } from '../studies/force-sets.js';
import type { DftSystem } from '../types.js';
import { elementSymbol } from './extended-xyz.js';

const decimals = (vector: Vec3): string[] => vector.map((x) => x.toFixed(14));
const list = (vector: Vec3): string => `[ ${decimals(vector).join(', ')} ]`;

/** `phonopy_disp.yaml` and `FORCE_SETS` by name, in Å and eV. `system` is the one that the sets were made from. */
export function encodeForceSets(
  system: DftSystem,
  { supercell, repeats, displacements }: ForceSets,
): Record<string, string> {
  const cell = (name: string, { lattice, atoms }: ForceSets['supercell']) => [
    `${name}:`,
    '  lattice:',
    ...lattice.map((row) => `  - ${list(row)}`),
    '  points:',
    ...atoms.flatMap(({ species, position }) => {
      const symbol = elementSymbol(system, species);
      const given = system.masses?.[species] ?? 0;
      const mass = given > 0 ? given : standardWeight(symbol);
      return [
        `  - symbol: "${symbol}"`,
        `    coordinates: ${list(position)}`,
        ...(mass ? [`    mass: ${mass}`] : []),
      ];
    }),
  ];
  // The cell is taken from the supercell, which has its exact symmetry.
  const unitCell = {
    lattice: mat3((i, j) => supercell.lattice[i][j] / repeats[i]),
    atoms: supercell.atoms
      .filter((_, atom) => atom % meshSize(repeats) === 0)
      .map(({ species, position }) => ({
        species,
        position: vec3((axis) => position[axis] * repeats[axis]),
      })),
  };
  const matrix = (name: string, rows: Mat3) => [`${name}:`, ...rows.map((row) => `- [ ${row.join(', ')} ]`)];
  const yaml = [
    ...[
      'physical_unit:',
      '  atomic_mass: "AMU"',
      '  length: "angstrom"',
      '  force_constants: "eV/angstrom^2"',
    ],
    ...matrix(
      'primitive_matrix',
      mat3((i, j) => Number(i === j)),
    ),
    ...matrix(
      'supercell_matrix',
      mat3((i, j) => (i === j ? repeats[i] : 0)),
    ),
    ...cell('primitive_cell', unitCell),
    ...cell('unit_cell', unitCell),
    ...cell('supercell', supercell),
    'displacements:',
    ...displacements.flatMap(({ atom, shift }) => [
      `- atom: ${atom + 1}`,
      `  displacement: ${list(shift.value)}`,
    ]),
  ];
  const sets = displacements.flatMap(({ atom, shift, forces }) => [
    '',
    atom + 1,
    ...[shift.value, ...forces.value].map((vector) => decimals(vector).join(' ')),
  ]);
  return {
    'phonopy_disp.yaml': `${yaml.join('\n')}\n`,
    FORCE_SETS: `${[supercell.atoms.length, displacements.length, ...sets].join('\n')}\n`,
  };
}
