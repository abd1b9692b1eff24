// Properties of the basis in all 230 space groups.
import { norm, reciprocalLattice, toCartesian, toReduced, vec3, type Vec3 } from '@hall/core';
import { isWhole, minus } from '@hall/core/math';
import {
  candidateOrders,
  decomposeOrder,
  magneticOrder,
  multipoleBasis,
  type MultipoleBasis,
} from '@hall/multipole';
import { findSymmetry, hallVectors } from '@hall/symmetry';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { disguised, projectorOf } from '../../symmetry/test/support.js';
import { actionOn, overlapOf, randomCrystal, vectorsOf } from './support.js';

const NUMBERS = Array.from({ length: 230 }, (_, index) => index + 1);
const average = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

function expectOrthonormal({ orbits, cell }: MultipoleBasis, period = 1) {
  expect(orbits.flatMap(({ atoms }) => atoms)).toHaveLength(
    cell.atoms.filter(({ species }) => species === 'Fe').length,
  );
  for (const { blocks, atoms, dimension } of orbits) {
    const vectors = vectorsOf(blocks);
    expect([
      vectors.length,
      new Set(vectors.map(({ name }) => name)).size,
      (3 * atoms.length) / period,
    ]).toEqual([dimension, dimension, dimension]);
    const errors = vectors.flatMap((a, i) =>
      vectors.slice(0, i + 1).map((b, j) => Math.abs(Math.hypot(...overlapOf(a, b)) - +(i === j))),
    );
    expect(errors.reduce((most, error) => Math.max(most, error))).toBeLessThan(1e-9);
  }
}

/** The matrices of each copy of an irrep, as [operation][row][column][re, im]. They are unitary only if it is closed. */
function copiesOf({ blocks }: MultipoleBasis['orbits'][number], actions: ReturnType<typeof actionOn>[]) {
  return blocks.flatMap(({ irrep, vectors }) => {
    const nameOf = ({ name }) =>
      name
        .split(' ')
        .slice(0, irrep ? 2 : 1)
        .join(' ');
    return [...new Set(vectors.map(nameOf))].map((name) => {
      const partners = vectors.filter((vector) => nameOf(vector) === name);
      const matrices = actions.map(({ apply }) =>
        partners.map(apply).map((image) => partners.map((partner) => overlapOf(partner, image))),
      );
      expect(
        maxDifference(
          matrices.map((matrix) => Math.hypot(...matrix.flat(2)) ** 2),
          matrices.map(({ length }) => length),
        ),
      ).toBeLessThan(1e-8);
      return {
        irrep,
        matrices,
        traces: matrices.map((matrix) =>
          [0, 1].map((part) => matrix.reduce((sum, row, i) => sum + row[i][part], 0)),
        ),
      };
    });
  });
}

const summary = (orbits) => orbits.flatMap(({ basisMT, basisMOnly }) => [...basisMT, ...basisMOnly]);

describe.each(NUMBERS)('space group %i', (number) => {
  test('at k = 0', async () => {
    const random = seededRandom(number);
    const crystal = await randomCrystal(number, random);
    const basis = await multipoleBasis(crystal, { toroidal: number % 2 === 0 });
    expect(basis.parentSpaceGroup.number).toBe(number);
    expectOrthonormal(basis);

    const [orbit] = basis.orbits;
    const actions = (await findSymmetry(crystal)).parentSpaceGroup.operations.map((operation) =>
      actionOn(crystal, orbit.atoms, operation),
    );
    const copies = copiesOf(orbit, actions);
    for (const [label, count] of Object.entries(orbit.irreps!)) {
      const [first, ...others] = copies.filter(({ irrep }) => irrep === label);
      const characters = first.traces.map(([re]) => re);
      const multiplicity =
        average(characters.map((x, g) => x * actions[g].trace)) / average(characters.map((x) => x * x));
      expect([multiplicity, others.length + 1]).toEqual([expect.closeTo(count, 6), count]);
      for (const { matrices } of others) expect(maxDifference(matrices, first.matrices)).toBeLessThan(1e-8);
    }

    // Random moments have a weight in every vector, which shows any dependence on the axes or the reference atom.
    const moments = crystal.atoms.map(({ species }) => vec3(() => (species === 'Fe' ? random() : 0)));
    const [own, other] = await Promise.all(
      [{ ...crystal, moments }, disguised({ ...crystal, moments }, random).structure].map((each) =>
        decomposeOrder(each),
      ),
    );
    const weights = ({ multipoles }) =>
      summary(multipoles).map(({ amplitudes }) => Math.hypot(...(Object.values(amplitudes) as number[])));
    const labels = ({ multipoles }) =>
      summary(multipoles).map(({ type, rank, irrep, size }) => [type, rank, irrep, size]);
    expect(labels(other)).toEqual(labels(own));
    expect(maxDifference(weights(other), weights(own))).toBeLessThan(1e-6);
  });

  test.runIf(number % 10 === 3 || process.env.HALL_ALL_GROUPS)('at a special k', async () => {
    const random = seededRandom(1000 + number);
    const crystal = await randomCrystal(number, random);
    const steps = number >= 143 && number < 195 ? [0, 1 / 3, 1 / 2] : [0, 1 / 4, 1 / 2];
    const pick = () => steps[Math.floor(1.5 * (random() + 1))];
    const first = pick();
    const k: Vec3 = random() > 0 ? [first, first, pick() || 0.5] : [0, first, pick() || 0.5];
    const basis = await multipoleBasis(crystal, { k });
    expectOrthonormal(basis, basis.period);

    const wave = toCartesian(k, reciprocalLattice(crystal.lattice));
    const { operations } = (await findSymmetry(basis.cell)).parentSpaceGroup;
    const inCell = toReduced(wave, reciprocalLattice(basis.cell.lattice));
    const keepsK = ({ rotation }) =>
      isWhole(
        toReduced(
          toCartesian(minus(toCartesian(inCell, rotation), inCell), reciprocalLattice(basis.cell.lattice)),
          reciprocalLattice(crystal.lattice),
        ),
      );
    for (const orbit of basis.orbits) {
      const copies = copiesOf(
        orbit,
        operations.filter(keepsK).map((operation) => actionOn(basis.cell, orbit.atoms, operation)),
      );
      for (const { irrep, traces, matrices } of copies) {
        expect(average(traces.map(([re, im]) => re * re + im * im))).toBeCloseTo(1, 6);
        if (irrep)
          expect(maxDifference(matrices, copies.find((copy) => copy.irrep === irrep)!.matrices)).toBeLessThan(
            1e-7,
          );
      }
    }

    const amplitudes = basis.orbits.flatMap(({ label, blocks }) =>
      vectorsOf(blocks).map(({ name }) => [`${label}: ${name}`, { re: random(), im: random() }]),
    );
    const order = magneticOrder(basis, Object.fromEntries(amplitudes));
    const [own, other] = await Promise.all(
      [order, disguised(order, random).structure].map((each) => decomposeOrder(each)),
    );
    const weights = ({ modulations: [{ multipoles }] }) =>
      summary(multipoles.toSorted((a, b) => a.share - b.share)).map(({ irrep, amplitudes }) => [
        irrep,
        expect.closeTo(Math.hypot(...(Object.values(amplitudes) as number[])), 5),
      ]);
    expect([own.multipoles, own.modulations.map(({ share }) => share)]).toEqual([[], [expect.closeTo(1, 9)]]);
    expect(weights(other).map(([irrep, { sample }]) => [irrep, sample])).toEqual(weights(own));
  });

  test('its candidates have the groups and Hall vectors of @hall/symmetry', async () => {
    const random = seededRandom(2000 + number);
    const crystal = await randomCrystal(number, random);
    const k: Vec3 = number % 7 === 0 ? [0, 0, 0.5] : [0, 0, 0];
    const { candidates, cell } = await candidateOrders(crystal, { k });
    const ferromagnetic = candidates
      .filter(({ type, rank }) => type === 'M' && rank === 1)
      .map(({ irrep }) => irrep);
    for (const { irrep, hallVectors: vectors } of candidates) {
      if (norm(k) > 0) expect(vectors).toEqual([]);
      else if (ferromagnetic.includes(irrep)) expect(vectors).not.toEqual([]);
    }
    const sample = process.env.HALL_ALL_GROUPS
      ? candidates
      : [candidates[Math.floor(((random() + 1) / 2) * candidates.length)]];
    for (const candidate of sample) {
      const found = await findSymmetry({ ...cell, moments: candidate.moments }, { momentTolerance: 1e-6 });
      expect(candidate.magneticSpaceGroup.bns, candidate.name).toBe(found.magneticSpaceGroup.bns);
      expect(
        maxDifference(projectorOf(candidate.hallVectors), projectorOf(hallVectors(found.magneticPointGroup))),
      ).toBeLessThan(1e-6);
    }
  });
});

// From the character tables: a space group of each point group, its irreps, and those of (Rx, Ry, Rz).
// prettier-ignore
test.for([
  [1, 'A', 'A'], [2, 'Ag Au', 'Ag'], [3, 'A B', 'A B'], [6, "A' A''", "A' A''"], [10, 'Ag Bg Au Bu', 'Ag Bg'],
  [16, 'A B1 B2 B3', 'B1 B2 B3'], [25, 'A1 A2 B1 B2', 'A2 B1 B2'], [47, 'Ag B1g B2g B3g Au B1u B2u B3u', 'B1g B2g B3g'],
  [75, 'A B E', 'A E'], [81, 'A B E', 'A E'], [83, 'Ag Bg Eg Au Bu Eu', 'Ag Eg'], [89, 'A1 A2 B1 B2 E', 'A2 E'],
  [99, 'A1 A2 B1 B2 E', 'A2 E'], [111, 'A1 A2 B1 B2 E', 'A2 E'], [115, 'A1 A2 B1 B2 E', 'A2 E'],
  [123, 'A1g A2g B1g B2g Eg A1u A2u B1u B2u Eu', 'A2g Eg'], [143, 'A E', 'A E'], [147, 'Ag Eg Au Eu', 'Ag Eg'],
  [149, 'A1 A2 E', 'A2 E'], [156, 'A1 A2 E', 'A2 E'], [162, 'A1g A2g Eg A1u A2u Eu', 'A2g Eg'],
  [168, 'A B E1 E2', 'A E1'], [174, "A' E' A'' E''", "A' E''"], [175, 'Ag Bg E1g E2g Au Bu E1u E2u', 'Ag E1g'],
  [177, 'A1 A2 B1 B2 E1 E2', 'A2 E1'], [183, 'A1 A2 B1 B2 E1 E2', 'A2 E1'], [187, "A1' A2' E' A1'' A2'' E''", "A2' E''"],
  [191, 'A1g A2g B1g B2g E1g E2g A1u A2u B1u B2u E1u E2u', 'A2g E1g'], [195, 'A E T', 'T'], [200, 'Ag Eg Tg Au Eu Tu', 'Tg'],
  [207, 'A1 A2 E T1 T2', 'T1'], [215, 'A1 A2 E T1 T2', 'T1'], [221, 'A1g A2g Eg T1g T2g A1u A2u Eu T1u T2u', 'T1g'],
] as const)('a general site of group %s has the irreps of the tables', async ([number, all, axial]) => {
  const { orbits: [{ irreps, blocks }] } = await multipoleBasis(await randomCrystal(number, seededRandom(number), true));
  expect(Object.keys(irreps!).join(' ')).toBe(all);
  expect(blocks.filter(({ type, rank }) => type === 'M' && rank === 1).map(({ irrep }) => irrep).join(' ')).toBe(axial);
});
