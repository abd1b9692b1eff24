import { compareConstraints, ConvergenceError, runDft } from '@hall/cdft';
import { cross, dot, norm, toReduced } from '@hall/core';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { at, iron, pbeIron, runner, solve } from './support.js';

const CANTED = [at(2, 0), at(1.6, 70)];
const canted = await runDft(iron, { runner, constraint: { moments: CANTED } });

describe('the moments reach their targets', () => {
  test.for([
    [at(2.2, 0), at(2.2, 0)],
    [at(1, 0), at(1, 120)],
    [at(2.8, 0), at(2.8, 180)],
    [[0, 0, 0], at(2, 45)],
    [
      [1.1, -0.7, 1.3],
      [-0.4, 1.9, 0.6],
    ],
  ])('%j and %j', async (targets) => {
    const { moments, momentError } = await solve(iron, targets);
    expect(maxDifference(moments.value, targets)).toBeLessThan(1e-7);
    expect(momentError.value).toBeLessThan(1e-7);
  });

  test('a direction leaves the size at the least energy', async () => {
    const direction = [1, 2, 2].map((x) => x / 3);
    const { moments, lambda } = await solve(iron, [{ direction: [0, 0, 5] }, { direction }]);
    expect(norm(cross(moments.value[1], direction))).toBeLessThan(1e-7);
    expect(dot(moments.value[1], direction)).toBeGreaterThan(1);
    expect(dot(lambda.value[1], direction)).toBeCloseTo(0, 12);
    const whole = await solve(iron, moments.value);
    expect(maxDifference(whole.lambda.value, lambda.value)).toBeLessThan(1e-4);
  });

  test('free components and free atoms feel no field', async () => {
    const { moments, lambda } = await solve(iron, [[0.8, null, 1.5], null]);
    expect(maxDifference([moments.value[0][0], moments.value[0][2]], [0.8, 1.5])).toBeLessThan(1e-7);
    expect(maxDifference([lambda.value[0][1], lambda.value[1]], [0, [0, 0, 0]])).toBe(0);
    expect(norm(lambda.value[0])).toBeGreaterThan(1e-3);
  });
});

test('the free solution needs no field', async () => {
  const free = await solve(iron);
  const held = await solve(iron, free.moments.value);
  expect(Math.max(...held.lambda.value.map(norm))).toBeLessThan(5e-5);
  expect(held.energy.value).toBeCloseTo(free.energy.value, 7);
});

test('a rotation of all spins turns λ and keeps the energy', async () => {
  const turned = ([x, y, z]) => [(2 * x - y + 2 * z) / 3, (2 * x + 2 * y - z) / 3, (-x + 2 * y + 2 * z) / 3];
  const { energy, lambda, torques } = await solve(iron, CANTED.map(turned));
  expect(energy.value).toBeCloseTo(canted.result.energy.value, 7);
  expect(maxDifference(lambda.value, canted.result.lambda.value.map(turned))).toBeLessThan(1e-4);
  expect(
    maxDifference(
      torques.value[0],
      torques.value[1].map((x) => -x),
    ),
  ).toBeLessThan(1e-4);
});

test('a state of another order does not decide the order', async () => {
  const { state: start } = await runDft({ ...iron, moments: [at(2, 90), at(2, 90)] }, { runner });
  for (const second of [2, -2]) {
    const system = {
      ...iron,
      spin: 'collinear',
      moments: [
        [0, 0, 2],
        [0, 0, second],
      ],
    };
    const [warm, cold] = [await solve(system, undefined, { start }), await solve(system)];
    expect(warm.energy.value).toBeCloseTo(cold.energy.value, 6);
  }
});

test('collinear spin gives what spinors do', async () => {
  const targets = [at(1.5, 0), [0, 0, -1]];
  const [collinear, spinors] = [
    await solve({ ...pbeIron, spin: 'collinear' }, targets),
    await solve(pbeIron, targets),
  ];
  expect([collinear.settings.spin, spinors.settings.spin]).toEqual(['collinear', 'noncollinear']);
  expect(collinear.energy.value).toBeCloseTo(spinors.energy.value, 6);
  expect(maxDifference(collinear.lambda.value, spinors.lambda.value)).toBeLessThan(1e-4);
});

test('with PBE, the energy of a small tilt goes as 1 − cos θ, and follows from the torque', async () => {
  // At one k-point, bands cross the Fermi level within a few degrees.
  const system = { ...pbeIron, kPoints: { mesh: [4, 4, 4], shift: [1, 1, 1] } };
  const tilted = (angle) => solve(system, [at(2, 0), at(2, angle)]);
  const parallel = (await tilted(0)).energy.value;
  const runs = [await tilted(2), await tilted(6), await tilted(12)];
  const ratios = [2, 6, 12].map((angle, i) => (runs[i].energy.value - parallel) / (1 - at(1, angle)[2]));
  const fromTorque = -runs[0].torques.value[1][1] / at(1, 2)[0];
  expect(ratios[0] / fromTorque).toBeCloseTo(1, 2);
  for (const ratio of ratios) expect(Math.abs(ratio / fromTorque - 1)).toBeLessThan(0.05);
});

describe.each([
  ['LDA', iron],
  ['PBE', pbeIron],
])('derivatives with %s', (_, base) => {
  const moved = (shift) => ({
    ...base,
    kPoints: { points: [[0.25, 0.25, 0.25]] },
    symmetry: 'none',
    atoms: [
      base.atoms[0],
      { species: 'Fe2', position: toReduced([shift + 0.06, 0.03, 0], base.lattice).map((x) => x + 0.5) },
    ],
  });
  const centre = () => runDft(moved(0), { runner, constraint: { moments: CANTED } });

  test('λ is ∂E/∂M, and a force is −∂E/∂r at fixed moments', async () => {
    const { result, state: start } = await centre();
    const slope = async (step, of) =>
      ((await of(step)).energy.value - (await of(-step)).energy.value) / (2 * step);
    const along = [0.6, 0, 0.8];
    const byMoment = await slope(0.01, (step) =>
      solve(moved(0), [CANTED[0].map((x, i) => x + step * along[i]), CANTED[1]], { start }),
    );
    expect(dot(result.lambda.value[0], along) / byMoment).toBeCloseTo(1, 2.5);
    const byPlace = await slope(0.002, (step) => solve(moved(step), CANTED, { start }));
    expect(Math.abs(result.forces.value[1][0] + byPlace)).toBeLessThan(3e-3);
    expect(Math.abs(byPlace)).toBeGreaterThan(0.1);
    expect(
      maxDifference(
        result.effectiveField.value,
        result.lambda.value.map((v) => v.map((x) => -x)),
      ),
    ).toBe(0);
  });
});

test('a penalty p falls short of the energy by Σλ²/2p as it grows', async () => {
  const { adaptive, penalised, penalties } = await compareConstraints(
    iron,
    { moments: CANTED },
    { penalties: [1, 3, 10], runner },
  );
  const squared = adaptive.lambda.value.reduce((sum, vector) => sum + dot(vector, vector), 0);
  const shortfalls = penalised.map(({ energy }) => adaptive.energy.value - energy.value);
  expect(shortfalls).toEqual(shortfalls.toSorted((a, b) => b - a));
  expect(Math.abs((2 * penalties.value[2] * shortfalls[2]) / squared - 1)).toBeLessThan(0.01);
});

describe('a run without an answer', () => {
  const failure = (system, moments) =>
    solve(system, moments).then(
      () => undefined,
      (error) => error,
    );

  test.for([8.9, 9, 12])('names a target of %d μB as out of reach', async (size) => {
    const error = await failure(iron, [null, at(size, 0)]);
    expect(error).toBeInstanceOf(ConvergenceError);
    expect([error.reason, error.run.result.converged]).toEqual(['unreachable', false]);
    expect(error.message).toMatch(/atom 2 is out of reach/);
    const again = await solve(iron, CANTED, { start: error.run.state });
    expect(again.energy.value).toBeCloseTo(canted.result.energy.value, 7);
  });

  test('has a state from which the next goes on', async () => {
    const error = await failure({ ...iron, maxIterations: 5 }, CANTED);
    expect(error.message).toMatch(/not converged in 5 iterations/);
    const { energy, history } = await solve(iron, CANTED, { start: error.run.state });
    expect(energy.value).toBeCloseTo(canted.result.energy.value, 7);
    expect(Math.abs(history[0].energy - energy.value)).toBeLessThan(
      0.1 * Math.abs(canted.result.history[0].energy - energy.value),
    );
  });
});

test.for([
  [{ sphereRadius: 1.25 }, CANTED, /spheres of atom 1 and atom 2 overlap.*2\.484 Å apart/],
  [{ sphereRadius: { Co: 1 } }, CANTED, /Choose from Fe1, Fe2/],
  [{}, [CANTED[0]], /1 targets for 2 atoms/],
  [{}, [CANTED[0], [1, 2]], /target of atom 2/],
  [{}, [{ direction: [0, 0, 0] }, null], /target of atom 1/],
  [{ spin: 'collinear', totalMoment: 3 }, [at(1, 0), null], /compete/],
])('refuses %j with %j', async ([change, moments, message]) => {
  await expect(solve({ ...iron, ...change }, moments)).rejects.toThrow(message);
});
