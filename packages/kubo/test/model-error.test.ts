// A model that lacks the symmetry of its crystal says by how much, and a weak real term is not taken for noise.
import { forEachTerm, OperatorBuilder } from '@hall/core';
import {
  densityOfStates,
  hallConductivity,
  opticalConductivity,
  transportCoefficients,
} from '@hall/kubo/node';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { pOrbitalCrystal } from './crystals.js';
import { haldane, rashbaGraphene } from './models.js';

const SETTINGS = { mesh: 16, temperature: 600, broadening: 0.1, position: false, threads: 1 };

/** A cubic crystal as files would give it. */
const crystal = (field) => ({
  ...pOrbitalCrystal({
    lattice: [
      [0, 2, 2],
      [2, 0, 2],
      [2, 2, 0],
    ],
    sites: [[0, 0, 0]],
    reach: 3,
    fields: [field],
  }),
  atoms: [{ species: 'Bi', position: [0, 0, 0] }],
  exact: false,
});

/** Adds Hermitian noise of this size, in eV, to each term. */
function noisy(model, size, seed) {
  const [random, builder] = [seededRandom(seed), new OperatorBuilder(model.centres.length)];
  forEachTerm(model.hamiltonian, (cell, i, j, re, im) => {
    const [x, y] = [size * random(), size * random()];
    builder.add(cell, i, j, re + x, im + y);
    builder.add(
      cell.map((r) => 0 - r),
      j,
      i,
      x,
      -y,
    );
  });
  return { ...model, hamiltonian: builder.build() };
}

function expectWithin(response, exact) {
  const [value, error, modelError, truth] = [
    response.value,
    response.error,
    response.modelError,
    exact.value,
  ].map((all) => all.flat(3));
  expect(maxDifference(value, truth)).toBeGreaterThan(0);
  value.forEach((own, c) =>
    expect(Math.abs(own - truth[c])).toBeLessThanOrEqual(2 * (error[c] + modelError[c])),
  );
  expect(Math.max(...modelError)).toBeLessThan(4 * maxDifference(value, truth));
  // The model's error alone covers the forbidden components.
  value.forEach(
    (own, c) => truth[c] === 0 && expect(Math.abs(own)).toBeLessThanOrEqual(modelError[c] + 1e-9),
  );
}

test.for([
  ['a magnet along 111', [0.5, 0.5, 0.5], {}],
  ['a magnet without symmetry in the sum', [0, 0, 0.8], { symmetry: false }],
  ['a nonmagnetic crystal', [0, 0, 0], {}],
])('noise in %s is an error of the model', async ([, field, options]) => {
  const clean = await hallConductivity(crystal(field), SETTINGS);
  const found = await hallConductivity(noisy(crystal(field), 0.004, 3), { ...SETTINGS, ...options });
  for (const name of ['charge', 'spin', 'orbital']) {
    expect(clean[name].modelError).toBeUndefined();
    expectWithin(found[name], clean[name]);
  }
});

test('so it is without spin matrices, and in the ratios of other responses', async () => {
  const bare = (model) => ({ ...model, spin: undefined, orbital: undefined, basis: undefined });
  const [clean, found] = await Promise.all(
    [0, 0.002].map((size) => transportCoefficients(bare(noisy(crystal([0, 0, 0.8]), size, 5)), SETTINGS)),
  );
  expectWithin(found.hall.charge, clean.hall.charge);
  expectWithin(found.hallAngle.charge, clean.hallAngle.charge);
  expectWithin(found.resistivity, clean.resistivity);
});

test.for([3e-3, 3e-4, 1e-5])('an exchange field of %d eV is summed, or else in the error', async (field) => {
  const model = crystal([0, 0, field]);
  const options = { ...SETTINGS, responses: ['charge'] };
  const { charge } = await hallConductivity(model, options);
  const exact = (await hallConductivity({ ...model, exact: true }, options)).charge.value[0][0][1];
  expect(Math.abs(charge.value[0][0][1] - exact)).toBeLessThanOrEqual(
    1e-9 + 2 * (charge.modelError?.[0][0][1] ?? 0),
  );
  if (field > 1e-3)
    expect([charge.value[0][0][1], charge.modelError]).toEqual([expect.closeTo(exact, 9), undefined]);
});

test('a weak field is no error of a sheet that lacks inversion by design, but a flux in a nonmagnetic one is', async () => {
  const atoms = [1 / 3, 2 / 3].map((x) => ({ species: 'C', position: [x, x, 0] }));
  const options = { threads: 1, responses: ['charge'] };
  const gated = (await hallConductivity({ ...rashbaGraphene(0.02, 0.003), atoms, exact: false }, options))
    .charge;
  expect(Math.abs(gated.value[0][0][1])).toBeCloseTo(2, 1);
  expect(gated.modelError?.[0][0][1] ?? 0).toBeLessThan(1e-6);
  const { charge } = await hallConductivity(
    { ...haldane(1e-6, 0), atoms, spinDegeneracy: 2, exact: false },
    options,
  );
  expect(charge.modelError[0][0][1]).toBeCloseTo(Math.abs(charge.value[0][0][1]), 6);
  expect(Math.abs(charge.value[0][0][1])).toBeCloseTo(2, 1);
});

test('a flux far below the symmetry tolerance keeps its quantum', async () => {
  const { charge } = await hallConductivity({ ...haldane(1e-6, 0), exact: false }, { threads: 1 });
  expect(charge.value[0][0][1]).toBeCloseTo(1, 2);
});

test('the error of the bands, and what the position matrix lacks, are errors of the model', async () => {
  const model = haldane(0.1, 0);
  const { dos, electrons } = await densityOfStates(
    { ...model, bandError: 0.01 },
    { fermi: 1.5, mesh: 120, threads: 1 },
  );
  expect(electrons.modelError[0] / (0.01 * dos.value[0])).toBeCloseTo(1, 1);

  const onSite = (size) =>
    [0, 1, 2].map((axis) => {
      const builder = new OperatorBuilder(2);
      for (const [i, j] of [
        [0, 1],
        [1, 0],
      ])
        builder.add([0, 0, 0], i, j, axis === 0 ? size : 0, 0);
      return builder.build();
    });
  const absorption = async (rest) =>
    (await opticalConductivity({ ...model, ...rest }, { frequencies: 2, mesh: 120, threads: 1 })).symmetric
      .real;
  const [own, whole] = [
    await absorption({ position: onSite(0), positionError: onSite(0.05) }),
    await absorption({ position: onSite(-0.05) }),
  ];
  const ratio = own.modelError[0][0][0] / Math.abs(own.value[0][0][0] - whole.value[0][0][0]);
  expect([ratio > 1, ratio < 3]).toEqual([true, true]);
});
