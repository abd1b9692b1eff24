import { evaluateField, fitExchangeField } from '@hall/skyrmion';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import {
  dataOf,
  isotropicJ,
  LAYER,
  lawOf,
  MOMENT,
  RADIUS,
  runOf,
  tensorJ,
  textureOf,
  TRICLINIC,
  triples,
  unit,
} from './field-synthetic.js';

const fit = (data, options = {}) => fitExchangeField(data, { unit: 'eV', radius: RADIUS, ...options });
const codes = ({ notes }) => notes.map(({ code }) => code);
const noiseOf = (size) => {
  const random = seededRandom(7);
  return () => size * Math.sqrt(3) * random();
};
const SHIFTS = [-1, 0, 1].map((shift) => [shift, 0, 0]);

describe('a known law is recovered, on a texture with another period', () => {
  test.for([
    ['nearest images, primitive runs', TRICLINIC, [1, 1, 1], 9, {}, {}],
    ['ties in a sheet', LAYER, [2, 2, 1], 4, { scalar: true }, { scalar: 'constant' }],
    ['pairs of sites', TRICLINIC, [2, 1, 3], 3, { scalar: true, pairs: true }, { scalar: 'pairs' }],
    [
      'a distance, with pairs',
      LAYER,
      [2, 2, 1],
      7,
      { distance: 2.9, coupling: isotropicJ, scalar: true, pairs: true },
      { neighbours: { distance: 2.9 }, coupling: 'isotropic', scalar: 'pairs' },
    ],
    [
      'a distance in a crystal',
      TRICLINIC,
      [2, 2, 2],
      6,
      { distance: 2.7 },
      { neighbours: { distance: 2.7 } },
    ],
    ['neighbour cells', LAYER, [3, 1, 1], 6, { shifts: SHIFTS }, { neighbours: { cells: [1, 0, 0] } }],
  ])('%s', async ([, crystal, supercell, count, terms, options]) => {
    const law = lawOf(crystal, terms);
    const field = await fit(dataOf(crystal, law, supercell, count), options);
    const texture = textureOf(99, [5, 7, crystal.dimensions === 2 ? 1 : 5]);
    const [fitted, exact] = [evaluateField(field, texture), law(texture)];
    expect(maxDifference(fitted.field, exact.field)).toBeLessThan(1e-10);
    expect(maxDifference(fitted.potential, exact.potential)).toBeLessThan(1e-10);
    expect(field.quality.field.leftOut.largest).toBeLessThan(1e-9);
    expect(field.quality.potential.leftOut.largest).toBeLessThan(1e-9);
    expect(field.moments[0]).toBeCloseTo(MOMENT, 10);
    expect(field.notes).toEqual([]);
    for (const { points, spin } of field.terms) {
      expect(points).toEqual(points.toSorted());
      if (crystal.dimensions === 2) expect(spin.cell[2]).toBe(0);
    }
  });
});

test('terms hold J_pc with c fastest, in eV from Ry by default', async () => {
  const data = dataOf(LAYER, lawOf(LAYER), [2, 1, 1], 5);
  const { terms } = await fitExchangeField(data, { radius: RADIUS });
  const { points, values } = terms.find(({ spin }) => `${spin.cell}` === '0,0,0');
  const exact = tensorJ({ site: 0, offset: [0.5, 0, 0] }).flat();
  expect(points[1]).toBe(1);
  expect(
    maxDifference(
      values.slice(9, 18),
      exact.map((x) => 13.605693123 * x),
    ),
  ).toBeLessThan(1e-8);
});

test('runs of different cells together tell neighbours apart, wherever their grids begin', async () => {
  const law = lawOf(LAYER, { shifts: SHIFTS, coupling: isotropicJ });
  const runs = [2, 3, 3, 2].map((n, run) =>
    runOf(`${run}`, LAYER, law, [n, 1, 1], textureOf(run, [n, 1, 1])),
  );
  const { shape, values } = runs[0].field[0];
  const rolled = triples(shape).map(([i], index) => values[index - i + ((i + 2) % shape[0])]);
  Object.assign(runs[0].field[0], { origin: [1, 0, 0], values: Float64Array.from(rolled) });
  const field = await fit(
    { crystal: LAYER, runs },
    { neighbours: { cells: [1, 0, 0] }, coupling: 'isotropic' },
  );
  const texture = textureOf(99, [5, 5, 1]);
  expect(maxDifference(evaluateField(field, texture).field, law(texture).field)).toBeLessThan(1e-10);
  expect(codes(field)).toEqual(['potential-unchecked']);
});

describe('the left-out error', () => {
  test.for(['tensor', 'isotropic'])('equals that of fits made without each run: %s', async (coupling) => {
    const data = dataOf(TRICLINIC, lawOf(TRICLINIC), [1, 1, 1], 9, { noise: noiseOf(0.05) });
    const squares = { field: [], potential: [] };
    for (const [index, run] of data.runs.entries()) {
      const others = await fit(
        { ...data, runs: data.runs.toSpliced(index, 1) },
        { coupling, scalar: 'pairs' },
      );
      const { field, potential } = evaluateField(others, textureOf(index, [1, 1, 1]));
      potential.forEach((value, point) => {
        squares.potential.push((value + data.nonmagnetic.values[point] - run.potential.values[point]) ** 2);
        squares.field.push(
          field.reduce((sum, b, p) => sum + (b[point] - run.field[p].values[point]) ** 2, 0),
        );
      });
    }
    const { quality } = await fit(data, { coupling, scalar: 'pairs' });
    for (const [name, all] of Object.entries(squares)) {
      expect(quality[name].leftOut.rms).toBeCloseTo(Math.sqrt(all.reduce((a, b) => a + b) / all.length), 10);
      expect(quality[name].leftOut.largest).toBeCloseTo(Math.sqrt(Math.max(...all)), 10);
    }
  });

  test('tends to the noise, and exposes a fit that has learnt the noise', async () => {
    const law = lawOf(TRICLINIC, { coupling: isotropicJ });
    const noise = 0.05 * Math.sqrt(3);
    const many = await fit(dataOf(TRICLINIC, law, [2, 2, 1], 12, { noise: noiseOf(0.05) }), {
      coupling: 'isotropic',
    });
    expect(many.quality.field.leftOut.rms / noise).toBeCloseTo(1, 1);
    expect(codes(many)).toEqual([]);
    const few = await fit(dataOf(TRICLINIC, law, [1, 1, 1], 7, { noise: noiseOf(0.05) }));
    expect(few.quality.field.inSample.rms).toBeLessThan(0.5 * noise);
    expect(few.quality.field.leftOut.rms).toBeGreaterThan(2 * noise);
  });

  test('is the whole change of V if no scalar term is fitted', async () => {
    const field = await fit(dataOf(LAYER, lawOf(LAYER, { scalar: true }), [2, 1, 1], 5), { scalar: 'none' });
    expect(field.quality.potential.leftOut).toMatchObject({ relativeRms: 1, relativeLargest: 1 });
    expect(field.quality.potential.leftOut.largest).toBeCloseTo(0.5 + Math.sqrt(3) / 2 + 0.75, 10);
  });
});

test.for(['tensor', 'isotropic'])('an inexact %s fit follows a rotation of all spins', async (coupling) => {
  const rotate = ([x, y, z]) => [(2 * x - y + 2 * z) / 3, (2 * x + 2 * y - z) / 3, (-x + 2 * y + 2 * z) / 3];
  const law = lawOf(TRICLINIC, { distance: 3, coupling: isotropicJ, pairs: true });
  const fits = [];
  for (const change of [undefined, rotate])
    fits.push(await fit(dataOf(TRICLINIC, law, [2, 1, 1], 6, { change }), { coupling, scalar: 'pairs' }));
  const plain = evaluateField(fits[0], textureOf(99, [3, 3, 3]));
  const turned = evaluateField(fits[1], textureOf(99, [3, 3, 3], rotate));
  const vectors = ({ field }) => Array.from(field[0], (_, point) => field.map((values) => values[point]));
  expect(maxDifference(vectors(plain).map(rotate), vectors(turned))).toBeLessThan(1e-10);
  expect(maxDifference(plain.potential, turned.potential)).toBeLessThan(1e-10);
  expect(fits[0].quality.field.leftOut.rms).toBeGreaterThan(0.1);
  expect(fits[1].quality.field.leftOut.rms).toBeCloseTo(fits[0].quality.field.leftOut.rms, 10);
});

describe('doubts and refusals', () => {
  const law = lawOf(LAYER);
  const data = (options = {}) => dataOf(LAYER, law, [2, 2, 1], 3, options);
  const withRun = (run) => ({ ...data(), runs: [...data().runs, run] });
  const extra = (options = {}, cell = [2, 2, 1]) =>
    runOf('extra', LAYER, law, cell, textureOf(9, cell), options);

  test('the spread of the moments is measured', async () => {
    const soft = await fit(withRun(extra({ moment: 3 })));
    const { least, most, deviation } = soft.quality.moments[0];
    expect(maxDifference([least, most, deviation], [3, 4, Math.sqrt(3) / 4])).toBeLessThan(1e-10);
  });

  test('too few runs', async () => {
    const few = dataOf(TRICLINIC, lawOf(TRICLINIC), [1, 1, 1], 6);
    await expect(fit(few)).rejects.toThrow(/too few runs.*at least 7.*has 6/);
    await expect(fit({ ...few, runs: few.runs.slice(4) }, { coupling: 'isotropic' })).resolves.toBeDefined();
  });

  test.for([
    [() => data({ change: ([x, y]) => unit([x, y, 0]) }), {}, /do not vary enough/],
    [() => data({ moment: -4 }), {}, /does not lower the majority spin/],
    [() => dataOf(LAYER, law, [1, 1, 1], 5), {}, /one spin in its cell.*`supercell/],
    [
      () => data({ change: ([x, y]) => unit([x, y, 50]) }),
      { coupling: 'isotropic' },
      /ended with collinear spins/,
    ],
    [() => withRun(extra({ moment: 0.01 })), {}, /extra\/m0: the spin of site 1 .* is zero/],
    [() => withRun(data().runs[1]), {}, /Give each run once/],
    [() => withRun({ ...extra(), field: extra({}, [2, 1, 1]).field }), {}, /extra\/b0.*2×1×1.*extra\/m0/],
    [() => withRun({ ...extra(), potential: undefined }), {}, /run 4 has no potential/],
    [() => withRun(dataOf(TRICLINIC, law, [1, 1, 1], 1).runs[0]), {}, /no diagonal supercell.*run0\/m0/],
    [
      () => ({ ...data(), nonmagnetic: { ...data().nonmagnetic, shape: [6, 4, 6] } }),
      {},
      /^nonmagnetic.*6×4×6.*run0/,
    ],
    [
      () => ({ ...data(), nonmagnetic: { ...data().nonmagnetic, origin: [0.2, 0, 0] } }),
      {},
      /between the points/,
    ],
    [() => ({ ...data(), crystal: { ...LAYER, sites: [[0.5, 0, 0]] } }), {}, /no atom lies/],
    [() => ({ ...data(), nonmagnetic: undefined }), { scalar: 'constant' }, /need the nonmagnetic/],
    [data, { neighbours: { distance: 3 } }, /same atom in runs of 2×2×1.*at most 2.99 Å/],
    [data, { neighbours: { cells: [1, 0, 0] } }, /same atom/],
    [data, { neighbours: { cells: [0, 0, 1] } }, /across a sheet/],
    [data, { scalar: 'pairs' }, /no point depends on a pair/],
    [data, { radius: 1.6 }, /overlap beyond 1.500/],
    [data, { unit: 'mRy' }, /Ry, Ha or eV/],
    [data, { neighbours: {} }, /neighbours cannot be {}/],
    [data, { signal: AbortSignal.abort(new Error('stopped')) }, /stopped/],
  ])('refusal %#', async ([make, options, message]) => {
    await expect(fit(make(), options)).rejects.toThrow(message);
  });

  test('a zero spin cannot be evaluated', async () => {
    const field = await fit(data());
    expect(() => evaluateField(field, () => [0, 0, 0])).toThrow(/is zero/);
  });
});
