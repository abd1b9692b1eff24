import { dftFields, encodeDftState, localRunner, parseDftState, runDft } from '@hall/cdft';
import { readDftState, threadedRunner } from '@hall/cdft/node';
import { determinant, RYDBERG } from '@hall/core';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { at, fixture, iron, runner, solve, textSource } from './support.js';

const TARGETS = [at(2, 0), at(1.6, 70)];
const constraint = { moments: TARGETS };
const displaced = {
  ...iron,
  atoms: [iron.atoms[0], { species: 'Fe2', position: [0.52, 0.5, 0.5] }],
  kPoints: { mesh: [2, 2, 2] },
};
const run = await runDft(displaced, { runner, constraint });

function expectSame({ energy, forces, lambda }) {
  expect(energy.value).toBeCloseTo(run.result.energy.value, 6);
  expect(maxDifference(forces.value, run.result.forces.value)).toBeLessThan(2e-4);
  expect(maxDifference(lambda.value, run.result.lambda.value)).toBeLessThan(1e-4);
}

describe('the result does not depend on', () => {
  test.for(['magnetic', 'none'])('symmetry: %s', async (symmetry) => {
    const result = await solve({ ...displaced, symmetry }, TARGETS);
    expect(result.settings.kPoints).toBeGreaterThan(run.result.settings.kPoints);
    expectSame(result);
  });

  test('the threads', async () => {
    const result = await solve(displaced, TARGETS, { runner: threadedRunner({ threads: 2 }) });
    expect(result.settings.threads).toBe(2);
    expectSame(result);
  });

  test('the kernels', async () => {
    const result = await solve(displaced, TARGETS, { runner: localRunner(), start: run.state });
    expect(result.settings.backend.name).toBe('wasm');
    expectSame(result);
  });
});

test('the fields integrate to the electrons and the moment', async () => {
  const { density, magnetization, field } = await dftFields(run, { runner });
  const integral = (values) => (values.reduce((a, b) => a + b) * determinant(iron.lattice)) / values.length;
  expect(integral(density.value)).toBeCloseTo(16, 8);
  expect(maxDifference(magnetization.value.map(integral), run.result.totalMoment.value)).toBeLessThan(1e-3);
  expect(integral(field.value[2].map((value, point) => value * magnetization.value[2][point]))).toBeLessThan(
    0,
  );
});

describe('a state', () => {
  test('reads back whole, and a run from it is converged', async () => {
    const start = await parseDftState(textSource('a.state', encodeDftState(run.state)));
    expect(start).toEqual(run.state);
    expect((await solve(displaced, TARGETS, { start })).history[0].accuracy).toBeLessThan(1e-7);
  });

  test('of format 1 still opens', async () => {
    const start = await readDftState(fixture('format-1/latest.state'));
    const system = { ...iron, cutoff: 8 * RYDBERG };
    expect(start.density[0][0] * 5.42 ** 3).toBeCloseTo(16, 6);
    expect((await solve(system, [at(0.1, 0), at(0.1, 90)], { start })).history[0].accuracy).toBeLessThan(
      1e-6,
    );
  });

  test('that is cut short, later, or of another crystal is refused', async () => {
    const text = encodeDftState(run.state);
    await expect(parseDftState(textSource('a.state', text.slice(0, 9000)))).rejects.toThrow(
      /a.state: this is not a whole state/,
    );
    await expect(parseDftState(textSource('a.state', text.replace('state/1', 'state/2')))).rejects.toThrow(
      /later version/,
    );
    const other = { ...iron, atoms: iron.atoms.slice(1), moments: iron.moments.slice(1) };
    await expect(solve(other, undefined, { start: run.state })).rejects.toThrow(/other atoms/);
  });
});

test('an abort ends the run with its reason', async () => {
  const controller = new AbortController();
  const onIteration = () => controller.abort(new Error('enough'));
  await expect(solve(iron, TARGETS, { signal: controller.signal, onIteration })).rejects.toThrow('enough');
});

test.for([
  [{ cutoff: 30 }, /Raise the cutoff/],
  [{ cutoff: 1e7 }, /Check the units/],
  [{ cutof: 400 }, /cutof/],
  [{ grid: [8, 8, 8] }, /grid/],
  [{ bands: 4 }, /bands/],
  [{ pseudopotentials: {} }, /no pseudopotential for "Fe1"/],
])('refuses %j', async ([change, message]) => {
  await expect(solve({ ...iron, ...change })).rejects.toThrow(message);
});

test('refuses what does not fit in memory', async () => {
  await expect(solve(iron, undefined, { runner: threadedRunner({ memoryLimit: 1e6 }) })).rejects.toThrow(
    /GB of memory/,
  );
});
