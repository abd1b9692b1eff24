import {
  determinant,
  type Mat3,
  norm,
  reciprocalLattice,
  type Structure,
  toCartesian,
  toReduced,
} from '@hall/core';
import { isWhole, minus } from '@hall/core/math';
import { primitiveStructure } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { usualKMesh } from '@hall/symmetry/structures';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { codesOf, diagonal, disguised, fixture } from './support.js';

const metal = (lattice: Mat3, ...positions: number[][]) =>
  ({ lattice, atoms: positions.map((position) => ({ species: 'Pt', position })) }) as unknown as Structure;

const FCC = metal(
  [
    [0, 2, 2],
    [2, 0, 2],
    [2, 2, 0],
  ],
  [0, 0, 0],
);
const BCC = metal(
  [
    [-1.5, 1.5, 1.5],
    [1.5, -1.5, 1.5],
    [1.5, 1.5, -1.5],
  ],
  [0, 0, 0],
);
const CUBE = metal(diagonal(3, 3, 3), [0, 0, 0], [0.5, 0.5, 0.5]);

/** Every atom of the file is one of the cell, with its moment, at the same Cartesian place. */
function expectSameCrystal(given: Structure, found: Structure) {
  for (const [index, { species, position }] of given.atoms.entries()) {
    const place = toReduced(toCartesian(position, given.lattice), found.lattice);
    const at = found.atoms.findIndex((atom) => isWhole(minus(atom.position, place), 1e-4));
    expect(found.atoms[at].species).toBe(species);
    if (given.moments) expect(maxDifference(found.moments![at], given.moments[index])).toBeLessThan(1e-4);
  }
}

test.for([
  ['fcc', FCC],
  ['bcc', BCC],
] as const)('any supercell of %s gives the usual cell and its mesh', async ([, crystal]) => {
  const random = seededRandom(3);
  for (const volume of [2, 3, 4]) {
    const { structure } = disguised(crystal, random, volume);
    const found = await primitiveStructure(structure);
    expectSameCrystal(structure, found);
    expect(determinant(found.lattice)).toBeCloseTo(Math.abs(determinant(crystal.lattice)), 9);
    for (const of of [(cell: Mat3) => cell, reciprocalLattice])
      expect(maxDifference(of(found.lattice).map(norm), of(crystal.lattice).map(norm))).toBeLessThan(1e-9);
    expect([usualKMesh(found), codesOf(found)]).toEqual([usualKMesh(crystal), ['primitive-cell']]);
  }
});

test.for(['NiO', 'MnTe_y', 'Mn3Sn_x'])('a supercell of %s gives its magnetic cell', async (name) => {
  const crystal = await readStructure(fixture(`${name}.POSCAR`));
  const { structure } = disguised(crystal, seededRandom(5), 2);
  const found = await primitiveStructure(structure);
  expect(found.atoms).toHaveLength(crystal.atoms.length);
  expectSameCrystal(structure, found);
});

test('the moments decide the cell, and a primitive one stays as it is', async () => {
  const withSecond = (size: number): Structure => ({
    ...CUBE,
    moments: [
      [0, 0, 1],
      [0, 0, size],
    ],
  });
  expect((await primitiveStructure(withSecond(1))).moments).toEqual([[0, 0, 1]]);
  for (const structure of [withSecond(-1), withSecond(0.5)])
    expect(await primitiveStructure(structure)).toBe(structure);
});

test('a layer keeps its normal as the third axis, with one k-point across it', async () => {
  const layer = metal(diagonal(2.8, 2.8 * Math.sqrt(3), 15), [0, 0, 0.5], [0.5, 0.5, 0.5]);
  const found = await primitiveStructure(layer);
  expect(maxDifference(found.lattice[2], [0, 0, 15])).toBeLessThan(1e-9);
  // |b| = 4π/(√3 a) = 2.59/Å, in steps of at most 0.18/Å.
  expect(usualKMesh(found)).toEqual([15, 15, 1]);
});
