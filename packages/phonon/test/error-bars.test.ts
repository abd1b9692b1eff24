// Gaps that no mesh resolves. In the classical limit a branch carries C πk_B²T/6ħ, whatever its gaps.
import { buildPhononModel, phononHall, type PhononHall } from '@hall/phonon';
import { bundledPhononModel } from '@hall/phonon/node';
import { describe, expect, test } from 'vitest';
import { honeycomb, honeycombSprings, uniformCoupling } from './hall-support.js';

const HOT = 1e5;
const QUANTUM = (Math.PI * 1.380649e-23 ** 2 * HOT) / (6 * 1.054571817e-34);

/** ħh = 0.01 meV. */
const OPTIONS = { coupling: uniformCoupling(1.5e10), eta: 0, temperature: HOT };

/** The error of each branch and its bar, in quanta. */
const missesOf = ({ branches }: PhononHall, chern: readonly number[]) =>
  chern.map((number, branch) => ({
    miss: Math.abs(branches.value[0][branch][0][1] / QUANTUM + number),
    bar: branches.error[0][branch][0][1] / QUANTUM,
  }));

// The Chern numbers are those at h = 10¹² rad/s, which link variables give, and no gap closes on the way.
describe.each([
  ['honeycomb', honeycomb(), [1, 0, 0, -1]],
  ['strained honeycomb', honeycomb([1, 1], [1, 0.7, 1.2]), [1, -1, 1, -1]],
])('the %s with gaps of 0.01 meV', (_, model, chern) => {
  test('a fixed mesh has bars that cover each branch, and are no larger than its flux', async () => {
    for (const { miss, bar } of missesOf(await phononHall(model, { ...OPTIONS, mesh: 50 }), chern)) {
      expect(miss).toBeLessThan(2 * bar);
      expect(bar).toBeLessThan(4);
    }
  });

  test('refinement finds the quantum of each branch', async () => {
    const result = await phononHall(model, { ...OPTIONS, parts: 'branches', tolerance: 0.1 });
    expect(result.convergence).toMatchObject({ met: true, parts: 'branches' });
    for (const { miss, bar } of missesOf(result, chern)) {
      expect(miss).toBeLessThan(2 * bar);
      expect(bar).toBeLessThan(0.11);
    }
  });
});

test('twin sheets, whose crossing branches are no neighbours, have bars that cover their parts', async () => {
  const sheet = honeycombSprings([1, 1], [1, 0.7, 1.2]);
  const twins = buildPhononModel({
    ...sheet,
    atoms: [
      ...sheet.atoms,
      ...sheet.atoms.map(({ position }) => ({ position: [...position, 3], mass: 1.00001 })),
    ],
    springs: [...sheet.springs, ...sheet.springs.map((spring) => ({ ...spring, from: 2, to: 3 }))],
  });
  const { branches } = await phononHall(twins, {
    ...OPTIONS,
    coupling: uniformCoupling(1.5e10, 4),
    mesh: 30,
  });
  const sumOf = (kind: 'value' | 'error') =>
    (branches[kind][0][0][0][1] + branches[kind][0][1][0][1]) / QUANTUM;
  expect(Math.abs(sumOf('value') + 2)).toBeLessThan(2 * sumOf('error'));
});

test("a doublet that a weak field makes circular leaves the bar of NaCl's κ in proportion", async () => {
  const { kappa } = await phononHall(await bundledPhononModel('NaCl'), { field: 15, eta: 3, mesh: 16 });
  expect(kappa.error[0][0][1]).toBeLessThan(2 * kappa.value[0][0][1]);
});

test('the tolerance holds at each temperature of a sweep', async () => {
  const options = { coupling: uniformCoupling(1e12), eta: 0, temperature: [15, 300] };
  const { kappa } = await phononHall(honeycomb(), options);
  const [cold, hot] = kappa.value.map((tensor) => Math.abs(tensor[0][1]));
  expect(cold).toBeLessThan(0.1 * hot);
  expect(kappa.error[0][0][1]).toBeLessThan(0.02 * cold);
});
