import { join } from 'node:path';
import { vec3 } from '@hall/core';
import { candidateOrders, clusterMultipoles, decomposeOrder } from '@hall/multipole';
import { readStructure } from '@hall/symmetry/node';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';

const read = (name, options?) =>
  readStructure(join(import.meta.dirname, `../../symmetry/test/fixtures/${name}.POSCAR`), options);
const round = (vector, digits) => vec3((i) => Number(vector[i].toFixed(digits)));

test.each(['Mn3Sn_y', 'Cr2O3', 'MnTe_y'])(
  'the multipoles of %s do not change with the origin, the order of atoms, or rounding to four digits',
  async (name) => {
    const random = seededRandom(18);
    const exact = await read(name);
    const origin = vec3(random);
    const order = exact.atoms.map((_, index) => ({ index, rank: random() })).sort((a, b) => a.rank - b.rank);
    const typed = {
      lattice: exact.lattice.map((row) => round(row, 4)),
      atoms: order.map(({ index }) => ({
        species: exact.atoms[index].species,
        position: round(
          vec3((i) => exact.atoms[index].position[i] + origin[i]),
          4,
        ),
      })),
      moments: order.map(({ index }) => round(exact.moments[index], 3)),
    };
    const [expected, found] = [await decomposeOrder(exact), await decomposeOrder(typed)];
    const labelsOf = ({ magneticSpaceGroup, multipoles }) => [
      magneticSpaceGroup,
      multipoles.map(({ lowestMT, lowestMOnly, irrepWeights }) => [
        lowestMT,
        lowestMOnly,
        Object.keys(irrepWeights),
      ]),
    ];
    const weightsOf = ({ multipoles }) =>
      multipoles.map(({ basisMT }) => basisMT.map(({ weight }) => weight ?? -1));
    expect(labelsOf(found)).toEqual(labelsOf(expected));
    expect(maxDifference(weightsOf(found), weightsOf(expected))).toBeLessThan(1e-6);
    expect(maxDifference(found.hallVectors, expected.hallVectors)).toBeLessThan(1e-4);
  },
);

test('a centre typed to four digits has the cluster of the exact one', async () => {
  const structure = await read('Mn3Sn_x');
  const normsAt = async (centre) => Object.values((await clusterMultipoles(structure, { centre })).norms);
  expect(
    maxDifference(await normsAt([0.3333, 0.6667, 0.25]), await normsAt([1 / 3, 2 / 3, 0.25])),
  ).toBeLessThan(1e-9);
});

test('collinear moments without a direction are not decomposed, but mark the atoms of candidates', async () => {
  for (const [name, magmom] of [
    ['NiO', '2 -2 0 0'],
    ['MnTe_x', '4 -4 0 0'],
  ]) {
    const structure = await read(name, { magmom });
    await expect(decomposeOrder(structure)).rejects.toThrow(/no direction.*`saxis/);
    await expect(clusterMultipoles(structure, { centre: [0, 0, 0] })).rejects.toThrow(/`saxis/);
    expect((await candidateOrders(structure)).magneticAtoms).toEqual([0, 1]);
  }
});
