import type { BlochModel } from '@hall/core';
import { buildModel } from '@hall/wannier';

const CUBE_AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
] as const;

/** What fixtures/version-1*.hall hold, with every field set. Those files must never be written again. */
export const VERSION_1_MODEL: BlochModel = {
  ...buildModel({
    name: 'fixture',
    lattice: [
      [2, 0],
      [1, 3],
    ],
    orbitals: [
      {
        position: [0.25, 0.5],
        energy: [
          [1, { re: 0.5, im: -0.25 }],
          [{ re: 0.5, im: 0.25 }, -1],
        ],
      },
    ],
    hoppings: [
      {
        row: 0,
        column: 0,
        cell: [1, -2],
        value: [
          [0.125, { re: 0, im: 300 }],
          [0, -0.75],
        ],
      },
    ],
    positionMatrices: [{ row: 0, column: 0, cell: [0, 1], value: [0.5, { re: 0, im: -0.125 }, 0] }],
    orbitalMatrices: [{ row: 0, column: 0, value: [0, 0.25, 2] }],
    spinful: true,
    fermiEnergy: -0.5,
    path: [{ from: { label: 'Γ', k: [0, 0, 0] }, to: { label: 'X', k: [0.5, 0, 0] } }],
  }),
  atoms: [{ species: 'H', position: [0.25, 0.5, 0] }],
  basis: [true, false].map((up) => ({
    site: [0.25, 0.5, 0],
    l: 0,
    mr: 1,
    shell: 0,
    axes: CUBE_AXES,
    spin: { up, axis: [0, 0, 1] },
  })),
  notes: [{ code: 'example', level: 'warning', message: 'A note.', concerns: ['spin'] }],
};
