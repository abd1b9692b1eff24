// Chern numbers, and the σ beside a map, where a mesh does not resolve the gap.
import { chernNumbers, curvatureAlongPath, curvatureOnGrid, curvatureOnPlane } from '@hall/kubo';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { weyl } from './maps-models.js';
import { haldane, kaneMele, randomModel } from './models.js';

const GAPS = [1e-5, 4e-5, 2e-4, 1e-3, 3e-2];
const lowest = async (model, options?) =>
  (await chernNumbers(model, { groups: [[1, 1]], ...options })).planes[0].groups[0];

/** Haldane's gaps are 2 |M ± 3√3 t₂|, and |C| = 1 where 3√3 t₂ exceeds M. */
const narrowHaldane = (gap, mass = 0) => haldane((mass + gap / 2) / Math.sqrt(27), mass);

test.each(GAPS)('a gap of %d eV has its integer', async (gap) => {
  const random = seededRandom(18);
  const [chern, sliced] = [(await lowest(haldane(0.1, 0))).chern, (await lowest(weyl(2))).chern];
  const shift = () => [random(), random(), 0];
  const cases = [
    [narrowHaldane(gap), chern],
    [narrowHaldane(gap, 0.3), chern],
    [narrowHaldane(-gap, 0.3), 0],
    [weyl(3 - gap / 2, { shift: shift() }), sliced],
    [weyl(3 + gap / 2, { shift: shift() }), 0],
  ];
  expect([chern, sliced].map(Math.abs)).toEqual([1, 1]);
  for (const [model, expected] of cases) {
    expect((await lowest(model, { origin: shift() })).chern).toBe(expected);
  }
});

test('an integer that symmetrising changed is withheld', async () => {
  const trivial = haldane(0, 0.002);
  expect(await lowest({ ...trivial, unsymmetrized: haldane(0.001, 0.002) })).toMatchObject({
    chern: null,
    status: 'symmetrized',
  });
  expect((await lowest({ ...trivial, unsymmetrized: haldane(0.0001, 0.002) })).chern).toBe(0);
});

test.each([4e-5, 0.03, 1])(
  'the σ beside the map of a gap of %d eV is within two bars of the quantum',
  async (gap) => {
    const exact = (await lowest(narrowHaldane(gap))).conductance.value;
    for (const options of [{ mesh: 40 }, { mesh: [50, 31], origin: [0.013, 0.2, 0] }]) {
      const [{ conductivity }] = (await curvatureOnPlane(narrowHaldane(gap), options)).maps;
      expect(Math.abs(conductivity.value - exact)).toBeLessThan(2 * conductivity.error + 1e-9);
    }
  },
);

test('what symmetrising removed is in the modelError beside a map', async () => {
  const symmetrized = { ...haldane(0, 0.2), unsymmetrized: haldane(0.1, 0.2) };
  const [{ conductivity }] = (await curvatureOnPlane(symmetrized, { mesh: 36 })).maps;
  expect(conductivity.value).toBeCloseTo(0, 9);
  expect(conductivity.modelError).toBeGreaterThan(0.99);
  expect(conductivity.modelError).toBeLessThan(2);
});

test('a computed model without a position matrix has an orbital curvature only on request', async () => {
  const model = { ...randomModel(1, 4), exact: false, position: undefined };
  const responsesOf = async (options?) =>
    (await curvatureAlongPath(model, { kPoints: [[0.1, 0.2, 0.3]] }, { fermi: 0, ...options })).settings
      .responses;
  expect(await responsesOf()).toEqual(['charge', 'spin']);
  expect(await responsesOf({ position: false })).toContain('orbital');
  await expect(responsesOf({ responses: ['orbital'] })).rejects.toThrow(/`position: false/);
});

test('a grid with one point along an axis with hopping has no σ', async () => {
  expect((await curvatureOnGrid(weyl(2), { mesh: [4, 4, 1] })).maps[0].conductivity).toBeUndefined();
});

test('partners that noise may have split share their curvature, unless the splitting is said to be real', async () => {
  const path = {
    kPoints: [
      [0.3, 0.6, 0],
      [0.1, 0.2, 0],
      [0.4, 0.1, 0],
    ],
  };
  const split = kaneMele(0.1, 1e-3);
  const computed = { ...split, exact: false };
  const bandsOf = async (model, options?) =>
    (await curvatureAlongPath(model, path, options)).maps[0].perBand.value;
  const apart = await bandsOf(split);
  const mean = apart[0].map((value, point) => (value + apart[1][point]) / 2);
  expect(maxDifference(apart[0], mean)).toBeGreaterThan(0.01);
  expect(maxDifference((await bandsOf(computed)).slice(0, 2), [mean, mean])).toBeLessThan(1e-12);
  expect(await bandsOf(computed, { degeneracy: 1e-4 })).toEqual(apart);
  await expect(bandsOf(computed, { bands: [1] })).rejects.toThrow(/bands 1 and 2.*`degeneracy/);
});
