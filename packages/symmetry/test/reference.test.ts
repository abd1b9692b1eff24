// 28 magnetic structures, against values from spglib and NumPy.
import { norm, type Structure, toCartesian } from '@hall/core';
import { total } from '@hall/core/math';
import { allowedTensor, findSymmetry, hallVectors, irreducibleMesh } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  maxDifference,
  needReferenceData,
  referencePath,
  seededRandom,
} from '../../../tools/testing/index.js';
import { disguised, fixture, projectorOf } from './support.js';

const entriesOf = (path: string) =>
  existsSync(path) ? Object.entries(JSON.parse(readFileSync(path, 'utf8'))) : [];
const own = entriesOf(fixture('expected.json')).map(([name, expected]) => ({
  name,
  path: fixture(name),
  expected,
}));
const published = entriesOf(referencePath('magnetic', 'expected.json'))
  .filter(([name]) => name.endsWith('.mcif'))
  .map(([name, expected]) => ({ name, path: referencePath('magnetic', name), expected }));

async function check(structure: Structure, expected) {
  const { parentSpaceGroup, magneticSpaceGroup, magneticPointGroup, kZero, notes } =
    await findSymmetry(structure);
  const { operations } = magneticSpaceGroup;
  const sizes = structure.moments!.map(norm);
  const formOf = (timeReversal: 1 | -1) => {
    const form = allowedTensor({ rank: 3, inversion: 1, timeReversal }, magneticPointGroup);
    const names = Object.keys(form.components).map((name) => `${name[0]}_${name.slice(1)}`);
    return { independent: form.independent.length, nonzero: names.join(' ') };
  };
  const grey = [...parentSpaceGroup.operations, { ...operations[0], timeReversal: true }];
  expect(parentSpaceGroup).toMatchObject(expected.parentSpaceGroup);
  expect(expected).toMatchObject({
    atoms: structure.atoms.length,
    magneticAtoms: sizes.filter(Boolean).length,
    largestMoment: expect.closeTo(Math.max(...sizes), 3),
    netMoment: total(structure.moments!).map((x) => expect.closeTo(x, 3)),
    kZero,
    magneticSpaceGroup: {
      bns: magneticSpaceGroup.bns,
      uni: magneticSpaceGroup.uni,
      type: magneticSpaceGroup.type,
      operations: operations.length,
      primed: operations.filter(({ timeReversal }) => timeReversal).length,
    },
    magneticPointGroup: { symbol: magneticPointGroup.symbol, order: magneticPointGroup.operations.length },
    spinHallTEven: formOf(1),
    spinHallTOdd: formOf(-1),
    kPoints: expected.kPoints.map(({ mesh, shift }) => {
      const { kPoints, invariant } = irreducibleMesh(operations, mesh, { shift });
      const nonmagnetic = irreducibleMesh(grey, mesh, { shift }).kPoints.length;
      return { magnetic: kPoints.length, meshInvariant: invariant, nonmagnetic };
    }),
  });
  expect(
    maxDifference(projectorOf(hallVectors(magneticPointGroup)), projectorOf(expected.hallVectors)),
  ).toBeLessThan(1e-5);
  expect(notes.filter(({ level }) => level === 'warning')).toEqual([]);
}

test('there are 14 structures of each kind', (context) => {
  needReferenceData(context);
  expect([own.length, published.length]).toEqual([14, 14]);
});

test.each([...own, ...published])('$name has the expected symmetry', async ({ path, expected }) => {
  await check(await readStructure(path), expected);
});

test.each([...own, ...published].map((entry, seed) => ({ ...entry, seed })))(
  '$name keeps it in another setting, supercell, origin, order and orientation',
  async ({ path, expected, seed }) => {
    const given = await readStructure(path);
    const random = seededRandom(seed);
    for (const volume of given.atoms.length > 25 ? [2] : [1, 2, 3]) {
      const { structure, rotation } = disguised(given, random, volume);
      const found = await findSymmetry(structure);
      expect(found).toMatchObject({
        kZero: expected.kZero,
        parentSpaceGroup: expected.parentSpaceGroup,
        magneticSpaceGroup: { bns: expected.magneticSpaceGroup.bns },
        magneticPointGroup: { symbol: expected.magneticPointGroup.symbol },
      });
      const turned = expected.hallVectors.map((vector) => toCartesian(vector, rotation));
      expect(
        maxDifference(projectorOf(hallVectors(found.magneticPointGroup)), projectorOf(turned)),
      ).toBeLessThan(1e-5);
    }
  },
);
