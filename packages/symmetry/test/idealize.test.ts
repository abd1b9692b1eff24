import { type Structure, vec3 } from '@hall/core';
import { findSymmetry, hallVectors, idealizeStructure } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { diagonal, disguised, fixture } from './support.js';

const EXACTLY = { tolerance: 1e-8, momentTolerance: 1e-8 };
const round = (vector, digits) => vec3((i) => Number(vector[i].toFixed(digits)));
const typed = ({ lattice, atoms, moments }: Structure): Structure => ({
  lattice: lattice.map((row) => round(row, 4)) as never,
  atoms: atoms.map((atom) => ({ ...atom, position: round(atom.position, 4) })),
  moments: moments?.map((moment) => round(moment, 3)),
});
const groupsOf = async (structure, options?) => {
  const { parentSpaceGroup, magneticSpaceGroup, magneticPointGroup } = await findSymmetry(structure, options);
  return [parentSpaceGroup.number, magneticSpaceGroup.bns, hallVectors(magneticPointGroup).length];
};

test.each(['Mn3Sn_x', 'MnTe_y', 'Cr2O3', 'NiO', 'RuO2_110'])(
  '%s keeps its groups in any cell, origin and order, typed to four digits, and then has them exactly',
  async (name) => {
    const random = seededRandom(18);
    const exact = await readStructure(fixture(`${name}.POSCAR`));
    const expected = await groupsOf(exact);
    for (const volume of [1, 2]) {
      const rounded = typed(disguised(exact, random, volume).structure);
      expect(await groupsOf(rounded)).toEqual(expected);
      const { structure, changes, note } = await idealizeStructure(rounded);
      expect(await groupsOf(structure, EXACTLY)).toEqual(expected);
      expect(changes.position).toBeLessThan(0.004);
      expect(note!.message).toContain(`lattice vectors by up to ${changes.lattice.toExponential(1)} Å`);
      expect((await idealizeStructure(structure)).structure).toBe(structure);
    }
  },
);

test('thirds come back, about the same origin and with a along x', async () => {
  const { structure } = await idealizeStructure({
    lattice: [
      [4.15, 0, 0],
      [-2.075, 3.594, 0],
      [0, 0, 6.71],
    ],
    atoms: [
      { species: 'Mn', position: [0, 0, 0] },
      { species: 'Mn', position: [0, 0, 0.5] },
      { species: 'Te', position: [0.3333, 0.6666, 0.25] },
      { species: 'Te', position: [0.6666, 0.3333, 0.75] },
    ],
  });
  expect(structure.atoms[0].position).toEqual([0, 0, 0]);
  expect(structure.atoms[2].position).toEqual([expect.closeTo(1 / 3, 12), expect.closeTo(2 / 3, 12), 0.25]);
  expect(structure.lattice[0]).toEqual([expect.closeTo(4.15, 4), 0, 0]);
  expect(structure.lattice[1][0]).toBeCloseTo(-structure.lattice[0][0] / 2, 12);
});

test('four digits do not hide the group of a long cell, and a real displacement stays', async () => {
  const stack = (step: number): Structure => ({
    lattice: diagonal(3, 3, 150),
    atoms: Array.from({ length: 7 }, (_, i) => ({
      species: 'Fe',
      position: round([0, 0, i / 7 + (i === 3 ? step : 0)], 4),
    })),
  });
  const { structure } = await idealizeStructure(stack(0));
  expect((await findSymmetry(structure, EXACTLY)).parentSpaceGroup.operations).toHaveLength(7 * 16);
  expect((await idealizeStructure(stack(2e-4))).changes.position).toBeLessThan(0.01);
});

test('thirds typed to three digits forbid the Hall effect of corundum, but a displacement as small is kept', async () => {
  const lattice = [
    [5.036, 0, 0],
    [-2.518, 4.361304, 0],
    [0, 0, 13.749],
  ] as never;
  const centrings = [
    [0, 0, 0],
    [2 / 3, 1 / 3, 1 / 3],
    [1 / 3, 2 / 3, 2 / 3],
  ];
  const sites = centrings.flatMap((shift) =>
    [
      [0.3553, 4],
      [0.5 - 0.3553, -4],
      [-0.3553, 4],
      [0.5 + 0.3553, -4],
    ]
      .map(([z, moment]) => ({ species: 'Fe', at: [0, 0, z], shift, moment }))
      .concat(
        [1, -1].flatMap((sign) =>
          [
            [0.3059, 0],
            [0, 0.3059],
            [-0.3059, -0.3059],
          ].map(([x, y]) => ({ species: 'O', at: [sign * x, sign * y, sign / 4], shift, moment: 0 })),
        ),
      ),
  );
  const hematite = {
    lattice,
    atoms: sites.map(({ species, at, shift }) => ({
      species,
      position: round(
        vec3((i) => at[i] + shift[i]),
        3,
      ),
    })),
    moments: sites.map(({ moment }) => vec3((i) => (i === 2 ? moment : 0))),
  };
  expect(await groupsOf(hematite)).toEqual([167, '167.103', 0]);
  const layer = (z) => ({
    lattice,
    atoms: [
      { species: 'B', position: [0.333, 0.667, 0.5] },
      { species: 'N', position: [0.667, 0.333, z] },
    ],
  });
  expect((await groupsOf(layer(0.5)))[0]).toBe(187);
  expect((await groupsOf(layer(0.501)))[0]).not.toBe(187);
});
