import { cross, InputError, mat3, toCartesian, transpose, type Mat3, type Vec3 } from '@hall/core';
import {
  buildPhononModel,
  phononChernNumbers,
  phononFrequencies,
  phononHall,
  phononHallSweep,
  phononModes,
  spinPhononCoupling,
} from '@hall/phonon';
import { bundledPhononModel, phononHall as onThreads } from '@hall/phonon/node';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  doubled,
  honeycomb,
  honeycombSprings,
  inOtherCell,
  RAD_PER_PS,
  randomSprings,
  relativeError,
  uniformCoupling,
  xy,
} from './hall-support.js';

const FIELD: Vec3 = [2e5, -3e5, 6e5];
const OPTIONS = { field: FIELD, mesh: 10, eta: 5, temperature: [30, 300] };

const sizeOf = (tensors: unknown[]) => Math.max(...(tensors.flat(3) as number[]).map(Math.abs));
const share = (a: Mat3[], b: Mat3[]) => maxDifference(a, b) / sizeOf(b);
const negated = (tensors: Mat3[]) => tensors.map((tensor) => mat3((a, b) => -tensor[a][b]));
const codesOf = ({ notes }: { notes: readonly { code: string }[] }) => notes.map(({ code }) => code);

describe.each([1, 2])('a crystal without symmetry, seed %i', (seed) => {
  const springs = randomSprings(seed);
  const model = buildPhononModel(springs);

  test('κ is odd in the field, and zero without one', async () => {
    const { kappa } = await phononHall(model, OPTIONS);
    const reversed = await phononHall(model, { ...OPTIONS, field: FIELD.map((x) => -x) as never });
    expect(share(negated(reversed.kappa.value), kappa.value)).toBeLessThan(1e-10);
    const none = await phononHall(model, { ...OPTIONS, field: 0, symmetry: false });
    expect(sizeOf(none.kappa.value)).toBeLessThan(1e-10 * sizeOf(kappa.value));
  });

  test('κ vanishes as T → 0', async () => {
    const { kappa } = await phononHall(model, { ...OPTIONS, temperature: [0, 1, 3, 300] });
    const [frozen, cold, cool, warm] = kappa.value.map((tensor) => sizeOf([tensor]));
    expect(frozen).toBe(0);
    expect(cold).toBeLessThan(cool);
    expect(cool).toBeLessThan(1e-3 * warm);
  });

  test('κ is the same in another cell, with an atom moved to another one', async () => {
    const rows: Mat3 = [
      [1, 1, 0],
      [0, 1, -1],
      [1, 1, 1],
    ];
    const other = await phononHall(buildPhononModel(inOtherCell(springs, rows, [1, -2, 0])), OPTIONS);
    expect(share(other.kappa.value, (await phononHall(model, OPTIONS)).kappa.value)).toBeLessThan(1e-9);
  });

  test('κ turns with the crystal and the field', async () => {
    const [x, y]: Vec3[] = [
      [2 / 3, 2 / 3, 1 / 3],
      [-2 / 3, 1 / 3, 2 / 3],
    ];
    const rotation: Mat3 = [x, y, cross(x, y)];
    const turn = (vector: readonly number[]) => toCartesian(vector as Vec3, rotation);
    const turnTensor = (tensor: Mat3) => transpose(transpose(tensor.map(turn) as never).map(turn) as never);
    const turned = buildPhononModel({
      ...springs,
      lattice: springs.lattice.map(turn),
      atoms: springs.atoms.map((atom) => ({ ...atom, charge: turnTensor(atom.charge as Mat3) })),
    });
    const { kappa } = await phononHall(turned, { ...OPTIONS, field: turn(FIELD) });
    expect(share(kappa.value, (await phononHall(model, OPTIONS)).kappa.value.map(turnTensor))).toBeLessThan(
      1e-9,
    );
  });

  test('the coupling of a field, given as one’s own, has the same κ', async () => {
    const coupling = spinPhononCoupling(model, FIELD).value;
    const own = await phononHall(model, { ...OPTIONS, field: undefined, coupling });
    expect(share(own.kappa.value, (await phononHall(model, OPTIONS)).kappa.value)).toBeLessThan(1e-12);
  });

  test('the values at other η are those of runs with them', async () => {
    for (const { eta, kappa } of (await phononHall(model, OPTIONS)).etaDependence) {
      const direct = await phononHall(model, { ...OPTIONS, eta: eta.value });
      expect(share(kappa.value, direct.kappa.value)).toBeLessThan(1e-9);
    }
  });
});

test('a doubled cell has the same κ', async () => {
  const springs = honeycombSprings([1, 2], [1, 0.5, 1.5]);
  const options = { eta: 0, temperature: [100, 300] };
  const solve = (model: typeof springs, mesh: Vec3) =>
    phononHall(buildPhononModel(model), {
      ...options,
      mesh,
      coupling: uniformCoupling(3e13, model.atoms.length),
    });
  // Γ is left out, and of the doubled cell it holds two points. That error falls as 1/N.
  const [single, double] = [
    await solve(springs, [240, 240, 1]),
    await solve(doubled(springs), [120, 240, 1]),
  ];
  expect(relativeError(xy(double.kappa), xy(single.kappa))).toBeLessThan(1e-3);
});

test('a pinned ion has the frequencies √(ω₀² + h²) ± h', () => {
  const lattice = mat3((i, j) => 3 * +(i === j));
  const model = buildPhononModel({
    lattice,
    atoms: [{ position: [0, 0, 0], mass: 4, charge: 2 }],
    springs: [],
    pinning: 1,
  });
  const bare = RAD_PER_PS * phononFrequencies(model, [[0, 0, 0]]).value[0][0];
  const h = (1e-12 * 2 * 1.602176634e-19 * 1e6) / (2 * 4 * 1.6605390666e-27);
  const { frequencies } = phononModes(model, [[0.1, 0.2, 0.3]], { field: [0, 0.6e6, 0.8e6] });
  const found = frequencies.value[0].map((value) => RAD_PER_PS * value);
  expect(relativeError(found, [Math.hypot(bare, h) - h, bare, Math.hypot(bare, h) + h])).toBeLessThan(1e-12);
});

test('the curvature of each branch integrates to its Chern number', () => {
  const [model, coupling, side] = [honeycomb(), uniformCoupling(1e13), 90];
  const points = Array.from({ length: side ** 2 }, (_, at): Vec3 => [
    ((at % side) + 0.5) / side,
    (Math.floor(at / side) + 0.5) / side,
    0,
  ]);
  const { curvature } = phononModes(model, points, { coupling, eta: 0 });
  const area = 1.5 * Math.sqrt(3);
  const sums = [0, 1, 2, 3].map((branch) =>
    curvature.value.reduce((sum, modes) => sum + modes[branch][2], 0),
  );
  const { chern } = phononChernNumbers(model, { coupling });
  expect(chern.some((number) => number !== 0)).toBe(true);
  expect(
    maxDifference(
      sums.map((sum) => (2 * Math.PI * sum) / (area * side ** 2)),
      chern,
    ),
  ).toBeLessThan(1e-3);
});

test('branches that touch have no Chern number', () => {
  const result = phononChernNumbers(honeycomb(), { coupling: uniformCoupling(0), maxMesh: 48 });
  expect(result.chern).toContain(null);
  expect(codesOf(result)).toEqual(['no-chern-number']);
});

describe('the zone sum', () => {
  const [model, coupling] = [honeycomb(), uniformCoupling(1e13)];
  const options = { coupling, eta: 0, temperature: [100, 300] };

  test('symmetry saves points and changes no part', async () => {
    const [reduced, full] = await Promise.all(
      [true, false].map((symmetry) => phononHall(model, { ...options, mesh: 36, symmetry })),
    );
    expect(reduced.timing.kPoints).toBeLessThan(full.timing.kPoints / 8);
    for (const part of ['kappa', 'acoustic', 'optical', 'branches'] as const)
      expect(maxDifference(reduced[part].value, full[part].value)).toBeLessThan(
        1e-10 * sizeOf(full[part].value),
      );
  });

  test('threads give the same κ', async () => {
    const { kappa } = await onThreads(model, { ...options, mesh: 300, symmetry: false, threads: 2 });
    expect(
      relativeError(xy(kappa), xy((await phononHall(model, { ...options, mesh: 300 })).kappa)),
    ).toBeLessThan(1e-9);
  });

  test('refinement meets its tolerance, and its bar covers the error', async () => {
    const weak = { ...options, coupling: uniformCoupling(3e11) };
    const refined = await phononHall(model, { ...weak, tolerance: 0.002 });
    const dense = await onThreads(model, { ...weak, mesh: 1000 });
    expect(refined.convergence!.met).toBe(true);
    expect(maxDifference(refined.kappa.value, dense.kappa.value)).toBeLessThan(
      3 * sizeOf(refined.kappa.error),
    );
    expect(sizeOf(refined.kappa.error)).toBeLessThan(0.002 * sizeOf(refined.kappa.value));
  });

  test('a missed tolerance and a large η are warned of', async () => {
    const warnings = async (extra: object) =>
      codesOf({
        notes: (await phononHall(model, { ...options, ...extra })).notes.filter(
          ({ level }) => level === 'warning',
        ),
      });
    expect(await warnings({ mesh: 96 })).toEqual([]);
    expect(await warnings({ tolerance: 1e-6, maxPoints: 500 })).toEqual(['tolerance-not-met']);
    expect(await warnings({ mesh: 96, eta: 30 })).toEqual(['depends-on-eta']);
  });
});

test('a gap lifts its branch by the fraction, only below the limit', async () => {
  const model = honeycomb();
  const points: Vec3[] = [
    [0.02, 0.01, 0],
    [0.4, 0.1, 0],
  ];
  const options = { coupling: uniformCoupling(0), gap: { branch: 2, fraction: 0.05 } };
  const wanted = phononFrequencies(model, points).value;
  expect(wanted.map((branches) => branches[1] < 100)).toEqual([true, false]);
  wanted[0][1] *= 1.05;
  expect(maxDifference(phononModes(model, points, options).frequencies.value, wanted)).toBeLessThan(1e-9);
  expect(codesOf(await phononHall(model, { ...options, mesh: 6 }))).toContain('gap-opened');
});

test('a gap in a degenerate pair gives the same κ with and without symmetry', async () => {
  const salt = await bundledPhononModel('NaCl');
  const [reduced, full] = await Promise.all(
    [true, false].map((symmetry) => phononHall(salt, { field: 3e5, mesh: 8, gap: { branch: 2 }, symmetry })),
  );
  expect(share(reduced.kappa.value, full.kappa.value)).toBeLessThan(1e-6);
});

describe('refuses', () => {
  const ions = buildPhononModel(randomSprings(1));
  const charges = [ions.born!.charges[0], ions.born!.charges[0]];
  const supercell = mat3((i, j) => 4 * +(i === j));
  test.for([
    [
      'an unstable crystal',
      buildPhononModel({ ...randomSprings(1), pinning: -0.5 }),
      {},
      /imaginary frequency .*i cm⁻¹ at q = \(.*self-consistent/,
    ],
    ['a field without Born charges', honeycomb(), { mesh: 6 }, /no Born charges.*BORN/],
    [
      'charges that are not neutral',
      { ...ions, supercell, born: { ...ions.born!, charges } },
      {},
      /not neutral/,
    ],
    ['no field', ions, { field: undefined }, /`field/],
    ['a field and a coupling', ions, { coupling: [] }, /either/],
    ['a symmetric coupling', ions, { field: undefined, coupling: [supercell, supercell] }, /antisymmetric/],
    ['a negative temperature', ions, { temperature: -1 }, /`temperature` cannot/],
    ['a mesh of high symmetry', ions, { mesh: 2 }, /only points of high symmetry/],
    ['a mesh that leaves out an axis', ions, { mesh: [8, 1, 8] }, /one point along axis 2/],
    ['unknown parts', ions, { parts: 'all' }, /groups or branches/],
    ['a negative η', ions, { eta: -1 }, /`eta` cannot/],
    [
      'another temperature than that of the force constants',
      { ...ions, temperature: 100 },
      {},
      /self-consistent at 100 K/,
    ],
    ['a gap beyond the branches', ions, { gap: { branch: 7 } }, /from 1 to 6/],
    ['a gap that opens nowhere', ions, { gap: { branch: 6 } }, /no gap would be opened/],
    ['a misspelt option', ions, { temperatures: [1] }, /temperatures/],
  ] as const)('%s', async ([, model, options, message]) => {
    const error = await phononHall(model, { ...OPTIONS, ...options } as never).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

test('κ of the honeycomb is that of a separate NumPy program', async () => {
  const options = { coupling: uniformCoupling(1e13), eta: 0, mesh: 48, temperature: 300 };
  expect((await phononHall(honeycomb(), options)).kappa.value[0][0][1] / -8.5054225e-11).toBeCloseTo(1, 5);
});

test('a sweep has one run for each field, and κ is odd in it', async () => {
  const { field, runs } = await phononHallSweep(await bundledPhononModel('NaCl'), [3e5, [0, 0, -3e5]], {
    mesh: 4,
    temperature: 300,
  });
  expect(field.value.map((vector) => vector[2])).toEqual([3e5, -3e5]);
  expect(xy(runs[1].kappa)[0] / xy(runs[0].kappa)[0]).toBeCloseTo(-1, 6);
});
