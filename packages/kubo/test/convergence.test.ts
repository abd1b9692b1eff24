import { hallConductivity } from '@hall/kubo/node';
import { expect, test } from 'vitest';
import { crystals } from './crystals.js';
import { haldane, rashbaGraphene, shiftedChern } from './models.js';

test('refinement resolves a gap of 10 meV that a far larger uniform mesh misses', async () => {
  const model = haldane(1e-3, 0);
  const refined = await hallConductivity(model, { tolerance: 0.002 });
  const [value, error] = [refined.charge.value, refined.charge.error].map((tensors) =>
    Math.abs(tensors[0][0][1]),
  );
  expect(refined.convergence).toMatchObject({
    met: true,
    targets: { charge: { unit: 'e²/h', value: expect.closeTo(0.002, 4) } },
  });
  expect(refined.convergence.depth).toBeGreaterThan(2);
  expect(Math.abs(value - 1)).toBeLessThan(2 * error);
  expect(error).toBeLessThan(0.0021);

  const uniform = await hallConductivity(model, { mesh: 600 });
  expect(uniform.timing.kPoints).toBeGreaterThan(3 * refined.timing.kPoints);
  expect(Math.abs(Math.abs(uniform.charge.value[0][0][1]) - 1)).toBeGreaterThan(0.1);
  expect(uniform.charge.error[0][0][1]).toBeGreaterThan(0.1);
});

test.for([
  [2.0003, 0],
  [1.9997, 1],
])('a cone that the first mesh steps over is found (mass %d)', async ([mass, quanta]) => {
  const { charge, convergence } = await hallConductivity(shiftedChern(mass, [2.01, 0.77]));
  expect(convergence.met).toBe(true);
  expect(Math.abs(Math.abs(charge.value[0][0][1]) - quanta)).toBeLessThan(
    Math.min(2 * charge.error[0][0][1], 0.01),
  );
});

test('a smooth insulator reaches a tolerance of 1e-9', async () => {
  const { charge, convergence } = await hallConductivity(haldane(0.04, 0), { tolerance: 1e-9 });
  expect([convergence.met, Math.abs(charge.value[0][0][1])]).toEqual([true, expect.closeTo(1, 9)]);
});

test('a magnet keeps its Hall effect when its spin-orbit coupling is as small as the noise of a file', async () => {
  const { charge } = await hallConductivity(
    { ...rashbaGraphene(0.5, 0.001), exact: false },
    { responses: ['charge'] },
  );
  expect(Math.abs(charge.value[0][0][1])).toBeCloseTo(2, 1);
});

test('with no mesh and no tolerance, a metal converges to the value of a dense mesh', async () => {
  const model = crystals.ferromagnet();
  const settings = { temperature: 300, broadening: 0.025 };
  const automatic = await hallConductivity(model, settings);
  const dense = await hallConductivity(model, { ...settings, mesh: 160 });
  expect(automatic.convergence).toMatchObject({ tolerance: 0.01, met: true });
  for (const name of ['charge', 'spin', 'orbital']) {
    const [value, error, exact] = [automatic[name].value, automatic[name].error, dense[name].value].map(
      (tensors) => tensors.flat(3),
    );
    expect(Math.max(...error)).toBeLessThanOrEqual(automatic.convergence.targets[name].value);
    value.forEach((own, c) => expect(Math.abs(own - exact[c])).toBeLessThanOrEqual(2 * error[c]));
  }
});

test('says so when the cap stops it, and keeps to the cap', async () => {
  const result = await hallConductivity(crystals.ferromagnet(), { tolerance: 1e-5, maxPoints: 20_000 });
  expect(result.convergence.met).toBe(false);
  expect(result.timing.kPoints).toBeLessThanOrEqual(20_000);
  expect(result.notes).toContainEqual(
    expect.objectContaining({ code: 'tolerance-not-met', level: 'warning' }),
  );
});

test.for([true, false])('an answer of zero meets its tolerance (symmetry: %s)', async (symmetry) => {
  const { charge, convergence } = await hallConductivity(crystals.cubic(), {
    responses: ['charge'],
    symmetry,
  });
  expect(convergence.met).toBe(true);
  expect(Math.max(...charge.value.flat(2).map(Math.abs))).toBeLessThan(1e-6);
});

test('refinement gives the same bits on any number of threads', async () => {
  const run = (threads) =>
    hallConductivity(haldane(2e-3, 0.003), { fermi: [0, 0.02], tolerance: 0.001, threads });
  const [one, three] = [await run(1), await run(3)];
  expect(one.convergence.depth).toBeGreaterThan(0);
  expect([three.charge, three.timing.kPoints]).toEqual([one.charge, one.timing.kPoints]);
});
