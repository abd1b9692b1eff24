import { forEachTerm, OperatorBuilder } from '@hall/core';
import { hallConductivity, thermoelectricHall } from '@hall/kubo';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { runners } from './backends.js';
import { randomModel } from './models.js';

function product(left, right) {
  const builder = new OperatorBuilder(left.size);
  forEachTerm(left, (first, i, l, re, im) =>
    forEachTerm(right, (second, row, j, otherRe, otherIm) => {
      const cell = first.map((r, axis) => r + second[axis]);
      if (row === l) builder.add(cell, i, j, re * otherRe - im * otherIm, re * otherIm + im * otherRe);
    }),
  );
  return builder.build();
}

/** A model whose orbitals span all states, so that its spin products are products of its matrices. */
function completeModel() {
  const plain = randomModel(4, 5);
  const model = { ...plain, spin: plain.orbital };
  const hamiltonian = model.spin.components.map((spin) => product(spin, model.hamiltonian));
  const timesPosition = (left) => model.position.map((position) => product(left, position));
  const spinProducts = {
    hamiltonian,
    position: model.spin.components.map(timesPosition),
    hamiltonianPosition: hamiltonian.map(timesPosition),
  };
  return { ...model, spinProducts };
}

test("in a complete basis Qiao's current is the anticommutator, in all 27 components", async () => {
  const model = completeModel();
  const settings = { mesh: [3, 2, 4], fermi: [0.3, -1], broadening: 0.05 };
  const plain = await hallConductivity(model, settings);
  for (const runner of runners) {
    const qiao = await hallConductivity(model, { ...settings, spinCurrent: 'qiao', runner });
    for (const response of ['charge', 'spin', 'orbital'])
      expect(maxDifference(qiao[response].value, plain[response].value)).toBeLessThan(1e-7);
  }
  const [one, other] = await Promise.all(
    ['qiao', 'anticommutator'].map((spinCurrent) =>
      thermoelectricHall(model, { ...settings, spinCurrent, temperature: [300, 900] }),
    ),
  );
  expect(maxDifference(one.nernst.spin.value, other.nernst.spin.value)).toBeLessThan(1e-8);
});

test.for([
  [{ spinProducts: undefined }, {}, /\.spn/],
  [{ spinProducts: { hamiltonian: [] } }, {}, /spin product/],
  [{}, { position: false }, /includes the position/],
  [{}, { spinCurrent: 'ryoo' }, /anticommutator or qiao/],
])('refuses %o with %o', async ([change, options, message]) => {
  const model = { ...completeModel(), ...change };
  await expect(
    hallConductivity(model, { mesh: 2, fermi: 0, spinCurrent: 'qiao', ...options }),
  ).rejects.toThrow(message);
});
