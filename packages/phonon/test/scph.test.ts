import { InputError, OperatorBuilder, type Mat3, type Vec3 } from '@hall/core';
import {
  parseAnharmonicModel,
  phononFrequencies,
  selfConsistentPhonons,
  type AnharmonicModel,
  type ScphOptions,
} from '@hall/phonon';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  alamodeXml,
  bondsOf,
  CUBE_OF_FACE_CENTRED,
  DOUBLED,
  FACE_CENTRED,
  SIMPLE,
  SODIUM,
  sourceOf,
  structureFactor,
  WAVENUMBERS,
} from './alamode-support.js';

const Q: Vec3 = [0.1, 0.17, 0.32];

/** ⟨u²⟩ in Å² of an oscillator with the stiffness k in eV/Å², worked out in SI units. */
function meanSquare(k: number, mass: number, kelvin: number): number {
  const kilograms = mass * 1.6605390666e-27;
  const omega = Math.sqrt((k * 16.02176634) / kilograms);
  const coth = 1 / Math.tanh((1.054571817e-34 * omega) / (2 * 1.380649e-23 * kelvin));
  return (1e20 * 1.054571817e-34 * coth) / (2 * kilograms * omega);
}

/** The positive root of K = k + (g/2) ⟨u²⟩(K), by bisection. */
function effectiveStiffness(k: number, g: number, spread: (stiffness: number) => number): number {
  let [low, high] = [0, 100];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (middle > k + (g / 2) * spread(middle)) high = middle;
    else low = middle;
  }
  return low;
}

/** The mean square of Δu_x across a bond of the stiffness K, at 250 K. */
function bondSpread(lattice: Mat3, [x, y, z]: Vec3): (K: number) => number {
  const factors = Array.from({ length: x * y * z }, (_, at) =>
    structureFactor(lattice, [at / x, Math.floor(at / x) / y, Math.floor(at / (x * y)) / z]),
  ).slice(1);
  const weight = 2 / (bondsOf(lattice).length * x * y * z);
  return (K) => factors.reduce((sum, s) => sum + weight * s * meanSquare(K * s, SODIUM, 250), 0);
}

/** Independent atoms of mass 10 in the well Σ_α k_α u_α²/2, plus quartic terms [i, j, k, l, value]. */
function oscillators(stiffness: number[], terms: number[][]): AnharmonicModel {
  const builder = new OperatorBuilder(3);
  stiffness.forEach((k, axis) => builder.add([0, 0, 0], axis, axis, k));
  const atoms = [{ species: 'X', position: [0, 0, 0] as Vec3, mass: 10 }];
  return {
    harmonic: {
      lattice: SIMPLE,
      dimensions: 3,
      atoms,
      forceConstants: builder.build(),
      supercell: DOUBLED,
      notes: [],
    },
    quartic: {
      cells: Int32Array.of(0, 0, 0),
      indices: Uint32Array.from(terms.flatMap((term) => term.slice(0, 4))),
      values: Float64Array.from(terms, (term) => term[4]),
    },
  };
}

const separate = (g: number[]) => g.map((value, axis) => [axis, axis, axis, axis, value]);
const frequencyOf = (k: number, mass: number) => WAVENUMBERS * Math.sqrt(k / mass);
const ascending = (values: number[]) => values.sort((a, b) => a - b);
const WELLS = oscillators([-0.5, 0, 2], separate([80, 30, -5]));

test.each(['full', 'diagonal'] as const)(
  'solves a double well, a pure quartic and a softening oscillator exactly: %s',
  async (selfEnergy) => {
    const temperature = [100, 0, 600, 100];
    const progress: number[] = [];
    const onProgress = ({ done, total }: { done: number; total: number }) => progress.push(done / total);
    const result = await selfConsistentPhonons(WELLS, { temperature, selfEnergy, onProgress, mesh: 4 });
    temperature.forEach((kelvin, at) => {
      const exact = [
        [-0.5, 80],
        [0, 30],
        [2, -5],
      ].map(([k, g]) =>
        frequencyOf(
          effectiveStiffness(k, g, (K) => meanSquare(K, 10, kelvin)),
          10,
        ),
      );
      const model = result.models[at];
      expect(maxDifference(phononFrequencies(model, [Q]).value[0], ascending(exact))).toBeLessThan(1e-4);
      expect(result.lowestFrequency.value[at]).toBeCloseTo(exact[0], 3);
      expect(model.temperature).toBe(kelvin);
      expect(result.convergence[at].residual).toBeLessThan(result.settings.tolerance);
    });
    expect(progress).toEqual([0, 1 / 3, 2 / 3, 1]);
    expect(result.notes.map(({ code }) => code)).toContain('scph-pinned');
  },
);

test('the full self-energy turns the polarisations, and the diagonal one does not', async () => {
  // g s⁴/24 for s = (x + y)/√2: every derivative in x and y is g/4.
  const terms = [0, 1].flatMap((i) =>
    [
      [0, 0, 0],
      [0, 0, 1],
      [0, 1, 1],
      [1, 1, 1],
    ].map((rest) => [i, ...rest, 10]),
  );
  const run = async (stiffness: number[], selfEnergy: ScphOptions['selfEnergy']) => {
    const { models } = await selfConsistentPhonons(oscillators(stiffness, terms), {
      temperature: 300,
      selfEnergy,
      mesh: 4,
    });
    return phononFrequencies(models[0], [Q]).value[0];
  };
  const spread = (K: number) => meanSquare(K, 10, 300);
  const turned = [1, effectiveStiffness(1, 40, spread), 5].map((k) => frequencyOf(k, 10));
  expect(maxDifference(await run([1, 1, 5], 'full'), turned)).toBeLessThan(1e-4);
  const shift = effectiveStiffness(0, 10, (K) => spread(1 + K) + spread(2 + K));
  const kept = [1 + shift, 2 + shift, 5].map((k) => frequencyOf(k, 10));
  expect(maxDifference(await run([1, 2, 5], 'diagonal'), kept)).toBeLessThan(1e-4);
  expect(maxDifference(await run([1, 2, 5], 'full'), kept)).toBeGreaterThan(1);
});

test.each([
  ['simple cubic', SIMPLE, DOUBLED, 2],
  ['simple cubic', SIMPLE, DOUBLED, 6],
  ['face-centred', FACE_CENTRED, CUBE_OF_FACE_CENTRED, 8],
])('solves quartic bonds exactly: %s, %#', async (_, lattice, supercell, mesh) => {
  const model = await parseAnharmonicModel(sourceOf('Na.xml', alamodeXml(lattice, supercell, 0.4, 25)));
  const { models, notes } = await selfConsistentPhonons(model, { temperature: 250, mesh });
  const spread = bondSpread(lattice, [mesh, mesh, mesh]);
  const exact = [0.4, 0.4, effectiveStiffness(0.4, 25, spread)];
  const expected = exact.map((k) => frequencyOf(k * structureFactor(lattice, Q), SODIUM));
  expect(maxDifference(phononFrequencies(models[0], [Q]).value[0], expected)).toBeLessThan(1e-4);
  expect(notes.filter(({ level }) => level === 'warning')).toEqual([]);
  expect(notes.find(({ code }) => code === 'scph-lower-symmetry')?.message).toMatch(/16 of the atoms' 48/);
});

/** The well k u²/2 + g u⁴/24 along x, with springs of 0.3 eV/Å² between neighbours, on a mesh of n³. */
function coupledWells(k: number, g: number) {
  const { harmonic, quartic } = oscillators([], separate([g, 0, 0]));
  const builder = new OperatorBuilder(3).add([0, 0, 0], 0, 0, k + 1.8);
  for (const axis of [0, 1, 2]) {
    if (axis > 0) builder.add([0, 0, 0], axis, axis, 4);
    for (const sign of [1, -1]) builder.add([0, 1, 2].map((i) => sign * +(i === axis)) as never, 0, 0, -0.3);
  }
  function lowest(n: number, kelvin: number): number {
    const bends = Array.from(
      { length: n / 2 },
      (_, i) => 0.6 * (1 - Math.cos((2 * Math.PI * (i + 0.5)) / n)),
    );
    const springs = bends.flatMap((x) => bends.flatMap((y) => bends.map((z) => x + y + z)));
    const spread = (K: number) =>
      springs.reduce((sum, s) => sum + meanSquare(K + s, 10, kelvin), 0) / springs.length;
    return frequencyOf(effectiveStiffness(k, g, spread), 10);
  }
  return { model: { harmonic: { ...harmonic, forceConstants: builder.build() }, quartic }, lowest };
}

test('the mesh of a soft mode is converged, and a given one has an error that covers it', async () => {
  const { model, lowest } = coupledWells(-0.15, 20);
  const exact = lowest(40, 300);
  const { lowestFrequency, convergence, models, notes } = await selfConsistentPhonons(model, {
    temperature: 300,
  });
  expect(convergence[0].meshError).toBeLessThan(0.01);
  expect(lowestFrequency.value[0]).toBeCloseTo(exact, 1);
  expect(phononFrequencies(models[0], [[0, 0, 0]]).modelError![0][0]).toBeCloseTo(
    lowestFrequency.error[0],
    6,
  );
  expect(notes.filter(({ level }) => level === 'warning')).toEqual([]);
  for (const mesh of [2, 4]) {
    const { value, error } = (await selfConsistentPhonons(model, { temperature: 300, mesh })).lowestFrequency;
    expect(Math.abs(value[0] - exact)).toBeLessThan(error[0]);
    expect(error[0]).toBeLessThan(8 * Math.abs(value[0] - exact));
  }
});

test('a mode that only its weight on the mesh keeps stable has an error that reaches zero', async () => {
  const { model, lowest } = coupledWells(-0.4, 20);
  expect(lowest(20, 100)).toBeLessThan(1e-3);
  const { lowestFrequency, notes } = await selfConsistentPhonons(model, { temperature: 100, mesh: 4 });
  expect(lowestFrequency.error[0]).toBeGreaterThan(lowestFrequency.value[0]);
  expect(notes.map(({ code }) => code)).toContain('scph-soft-mode');
});

test('refuses quartic bonds that break the sum rule of a free crystal', async () => {
  const { harmonic, quartic } = await parseAnharmonicModel(
    sourceOf('Na.xml', alamodeXml(SIMPLE, DOUBLED, 0.4, 25)),
  );
  const values = quartic.values.map((value, at) => (at === 0 ? 2 * value : value));
  await expect(
    selfConsistentPhonons({ harmonic, quartic: { ...quartic, values } }, { temperature: 300 }),
  ).rejects.toThrow(/quartic ones break it/);
});

test('solves quartic bonds in a sheet, on a flat mesh', async () => {
  const lattice = [SIMPLE[0], SIMPLE[1], [0, 0, 20]] as const;
  const text = alamodeXml(lattice, [DOUBLED[0], DOUBLED[1], [0, 0, 1]], 0.4, 25);
  const sheet = sourceOf('Na.xml', text.replace('<Periodicity>1 1 1', '<Periodicity>1 1 0'));
  const { models } = await selfConsistentPhonons(await parseAnharmonicModel(sheet), {
    temperature: 250,
    mesh: 4,
  });
  const exact = effectiveStiffness(0.4, 25, bondSpread(lattice, [4, 4, 1])) * structureFactor(lattice, Q);
  expect(phononFrequencies(models[0], [Q]).value[0][2]).toBeCloseTo(frequencyOf(exact, SODIUM), 4);
});

test('refuses a run that does not converge', async () => {
  const run = selfConsistentPhonons(WELLS, { temperature: 100, maxIterations: 2 });
  await expect(run).rejects.toThrow(InputError);
  await expect(run).rejects.toThrow(/at 100 K do not converge.*residual is \d.*Raise `maxIterations/);
});

test.each([
  ['no quartic term holds the mode', oscillators([-1, 1, 1], separate([0, 5, 5]))],
  ['the well is too shallow', oscillators([0.1, 1, 1], separate([-50, 5, 5]))],
])('refuses where there is no stable solution: %s', async (_, model) => {
  await expect(selfConsistentPhonons(model, { temperature: 300 })).rejects.toThrow(
    /at 300 K do not converge.*lowest mode.*q = \(.*stable/,
  );
});

test('refuses an imaginary mode between the points of the mesh', async () => {
  // M ω_x² = 1 + 2 cos(4π q_x) is positive on a mesh of 2, and negative at q_x = 1/4.
  const builder = new OperatorBuilder(3).add([2, 0, 0], 0, 0, 1).add([-2, 0, 0], 0, 0, 1);
  for (const axis of [0, 1, 2]) builder.add([0, 0, 0], axis, axis, 1);
  const { harmonic, quartic } = oscillators([], separate([1, 1, 1]));
  const model = { harmonic: { ...harmonic, forceConstants: builder.build() }, quartic };
  await expect(selfConsistentPhonons(model, { temperature: 50, mesh: 2 })).rejects.toThrow(
    /at 50 K have an imaginary mode.*q = \(0.25,/,
  );
});

test.each([
  [{}, /`temperature` is missing/],
  [{ temperature: [] }, /temperature/],
  [{ temperature: [300, -1] }, /temperature/],
  [{ temperature: '300' }, /temperature/],
  [{ temperature: 300, mesh: 2.5 }, /`mesh` cannot be 2.5/],
  [{ temperature: 300, mesh: 3 }, /a multiple of 2×2×2/],
  [{ temperature: 300, mesh: 500 }, /memory/],
  [{ temperature: 300, meshTolerance: 2 }, /`meshTolerance` cannot be 2/],
  [{ temperature: 300, mesh: 2, meshTolerance: 0.1 }, /either that or a mesh/],
  [{ temperature: 300, mixing: 0 }, /`mixing` cannot be 0/],
  [{ temperature: 300, tolerance: NaN }, /`tolerance` cannot be NaN/],
  [{ temperature: 300, selfEnergy: 'half' }, /full or diagonal/],
  [{ temperature: 300, nac: 'wang' }, /no Born charges/],
  [{ temperature: 300, kmesh: 2 }, /no option "kmesh"/],
])('refuses the options %j', async (options, message) => {
  await expect(selfConsistentPhonons(WELLS, options as never)).rejects.toThrow(message);
});

test('refuses a model that is malformed or corrected already, and stops on a signal', async () => {
  const run = (model: unknown, more = {}) =>
    selfConsistentPhonons(model as never, { temperature: 300, ...more });
  await expect(run(WELLS.harmonic)).rejects.toThrow(/lacks its harmonic or quartic part/);
  await expect(run(oscillators([1, 1, 1], [[0, 1, 0, 1, 5]]))).rejects.toThrow(/term 0.*ascending/);
  await expect(run(oscillators([1, 1, 1], [[0, 0, 0, 3, 5]]))).rejects.toThrow(/term 0.*below 3/);
  await expect(run({ ...WELLS, harmonic: (await run(WELLS)).models[0] })).rejects.toThrow(/already hold/);
  const control = new AbortController();
  const onProgress = () => control.abort(new Error('enough'));
  await expect(run(WELLS, { signal: control.signal, onProgress })).rejects.toThrow('enough');
});
