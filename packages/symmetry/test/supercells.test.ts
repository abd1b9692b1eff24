// Cells of over 64 atoms are folded, or searched without moyo.
import { type Structure, type Vec3 } from '@hall/core';
import { findSymmetry } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { IRON_CELLS } from '../bench/iron-cells.js';
import { diagonal, disguised, fixture } from './support.js';

const bnsOf = async (structure: Structure) => (await findSymmetry(structure)).magneticSpaceGroup.bns;

test.for(IRON_CELLS)('iron: $name', async ({ name, bns, make }) => {
  const structure = make([3, 3, 7]);
  expect(await bnsOf(structure)).toBe(bns);
  // Another basis would hide the decimals.
  if (!name.includes('decimals'))
    expect(await bnsOf(disguised(structure, seededRandom(1)).structure)).toBe(bns);
});

test('a perfect supercell of 432 atoms has every translation', async () => {
  const { parentSpaceGroup, magneticSpaceGroup } = await findSymmetry(IRON_CELLS[0].make([6, 6, 6]));
  expect([parentSpaceGroup.number, magneticSpaceGroup.operations.length]).toEqual([229, 16 * 432]);
});

test.for([
  ['Mn3Sn_x', 9, 194, '63.463'],
  ['Cd2Os2O7_AIAO', 4, 227, '227.131'],
] as const)('%s keeps its groups in an oblique supercell', async ([name, cells, number, bns]) => {
  const { structure } = disguised(await readStructure(fixture(`${name}.POSCAR`)), seededRandom(2), cells);
  const { parentSpaceGroup, magneticSpaceGroup } = await findSymmetry(structure);
  expect([parentSpaceGroup.number, magneticSpaceGroup.bns]).toEqual([number, bns]);
});

const CHAIN = Array.from({ length: 90 }, (_, cell) => cell / 90);
const chain = (place: (z: number) => Vec3, moment?: (z: number) => Vec3): Structure => ({
  lattice: diagonal(3, 4, 2.5 * CHAIN.length),
  atoms: CHAIN.map((z) => ({ species: 'Fe', position: place(z) })),
  moments: moment && CHAIN.map(moment),
});

test('a slow wave is kept, though neighbours differ by less than the tolerance', async () => {
  const wave = (z: number) => Math.cos(2 * Math.PI * z);
  // The wave along x has a mirror at its crest and a glide of half its length: Pmma.
  const displaced = await findSymmetry(chain((z) => [(0.06 * wave(z)) / 3, 0, z]));
  expect([displaced.parentSpaceGroup.number, displaced.parentSpaceGroup.operations.length]).toEqual([51, 8]);
  const modulated = await findSymmetry(
    chain(
      (z) => [0, 0, z],
      (z) => [0, 0, 2 + 0.2 * wave(z)],
    ),
  );
  expect([modulated.kZero, modulated.magneticSpaceGroup.operations.length]).toEqual([false, 8]);
});
