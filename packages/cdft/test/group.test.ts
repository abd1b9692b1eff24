// The operations, the grid and the k-points of a run, without solving it.
import { idealizeSystem } from '@hall/cdft';
import { RYDBERG, toReduced } from '@hall/core';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { prepare } from '../dist/setup/setup.js';
import { at, hcpIron, iron, randomTurn, roundedTo, shifted } from './support.js';

const { Fe1: potential } = iron.pseudopotentials;
const cheap = { cutoff: 8 * RYDBERG, bands: undefined };
const codesOf = ({ notes }) => notes.map(({ code }) => code);

/** The potentials only have to differ. Spins turn with the lattice, as spin-orbit coupling would make them. */
const MNTE = {
  ...iron,
  ...cheap,
  lattice: [
    [4.1475, 0, 0],
    [-2.07375, 3.5918403622, 0],
    [0, 0, 6.71],
  ],
  atoms: [
    { species: 'Mn', position: [0, 0, 0] },
    { species: 'Mn1', position: [0, 0, 0.5] },
    { species: 'Te', position: [1 / 3, 2 / 3, 0.25] },
    { species: 'Te', position: [2 / 3, 1 / 3, 0.75] },
  ],
  pseudopotentials: {
    Mn: potential,
    Mn1: { ...potential, file: 'copy' },
    Te: { ...potential, element: 'Te' },
  },
  moments: [
    [0, 4, 0],
    [0, -4, 0],
    [0, 0, 0],
    [0, 0, 0],
  ],
  kPoints: { mesh: [3, 3, 2] },
  symmetry: 'magnetic',
};

/** A kagome layer with its moments at 120°. */
const KAGOME = {
  ...hcpIron,
  ...cheap,
  lattice: [
    [5, 0, 0],
    [-2.5, 2.5 * Math.sqrt(3), 0],
    [0, 0, 2.5],
  ],
  atoms: [
    { species: 'Fe1', position: [0.5, 0, 0] },
    { species: 'Fe2', position: [0, 0.5, 0] },
    { species: 'Fe1', position: [0.5, 0.5, 0] },
  ],
  moments: [at(2, 0), at(2, 120), at(2, 240)],
  kPoints: { mesh: [3, 3, 1] },
};

const summaryOf = ({ group, problem }) => ({
  operations: group.operations.length,
  weights: problem.blocks.map(({ weight }) => weight.toFixed(9)).sort(),
});

test("MnTe has the eight operations of m'm'm, and a grid that keeps them", async () => {
  const { group, problem, notes } = await prepare({ ...MNTE, cutoff: 32 * RYDBERG });
  expect(group.operations.map(({ timeReversal }) => timeReversal).sort()).toEqual([
    ...Array(4).fill(false),
    ...Array(4).fill(true),
  ]);
  expect([problem.grid, notes]).toEqual([[30, 30, 48], []]);
});

test('a grid that is given is used, and loses no operation', async () => {
  const { group, problem } = await prepare({ ...MNTE, grid: [15, 16, 25] });
  expect([problem.grid, group.operations.length]).toEqual([[15, 16, 25], 8]);
  expect((await prepare({ ...MNTE, distinctLabels: true })).group.operations).toHaveLength(4);
});

test.for([
  ['MnTe', MNTE, 8],
  ['hcp Fe', { ...hcpIron, ...cheap }, 24],
  ['a kagome layer', KAGOME, 24],
])(
  '%s keeps its group whatever the digits, the origin, the labels and the spin axis',
  async ([, system, size]) => {
    const random = seededRandom(size);
    const expected = summaryOf(await prepare(system));
    expect(expected.operations).toBe(size);
    const turn = system.symmetry === 'magnetic' ? (moment) => moment : randomTurn(random);
    const changed = roundedTo(4, {
      ...shifted(system, [random(), random(), random()]),
      moments: system.moments.map(turn),
    });
    const relabelled = {
      ...changed,
      atoms: changed.atoms.map(({ position }, atom) => ({ species: `X${atom}`, position })),
      pseudopotentials: Object.fromEntries(
        system.atoms.map(({ species }, atom) => [`X${atom}`, system.pseudopotentials[species]]),
      ),
    };
    const setup = await prepare(relabelled);
    expect(summaryOf(setup)).toEqual(expected);
    expect(setup.notes.find(({ code }) => code === 'structure-idealized').message).toMatch(/by up to \S+ Å/);
  },
);

test('rounded positions become the exact ones, unless idealize is off', async () => {
  const rounded = roundedTo(4, MNTE);
  const positions = ({ atoms }) => atoms.map(({ position }) => position);
  expect(maxDifference(positions(await idealizeSystem(rounded)), positions(MNTE))).toBeLessThan(1e-12);
  expect(positions(await idealizeSystem({ ...rounded, idealize: false }))).toEqual(positions(rounded));
});

test.for([0.001, 0.01])('a displacement of %f Å stays, and so does a strain of 0.1%', async (length) => {
  const [first, { species, position }] = iron.atoms;
  const step = toReduced([length, 0, 0], iron.lattice);
  const moved = { ...iron, atoms: [first, { species, position: position.map((x, axis) => x + step[axis]) }] };
  const kept = await idealizeSystem(moved);
  expect([kept.atoms, codesOf(kept)]).toEqual([moved.atoms, length < 0.005 ? ['distortion-kept'] : []]);
  const strained = { ...iron, lattice: iron.lattice.map((row, i) => row.map((x) => (i ? x : 1.001 * x))) };
  expect((await idealizeSystem(strained)).lattice).toEqual(strained.lattice);
});

test('starting moments are idealised, and targets never', async () => {
  const tilted = [at(2, 0), at(2, 0.01)];
  const tied = { ...iron, ...cheap, symmetry: 'magnetic' };
  const free = await prepare({ ...tied, moments: tilted });
  expect([free.group.operations.length, codesOf(free)]).toEqual([32, ['moments-idealized']]);
  const held = await prepare(tied, { moments: tilted });
  expect([held.group.operations.length, held.spin.moments]).toEqual([4, tilted]);
});

test('spin-orbit coupling needs it in the potentials of the heavy elements', async () => {
  const relativistic = {
    ...potential,
    projectors: potential.projectors.map((projector) => ({ ...projector, j: projector.l + 0.5 })),
  };
  const compound = (element, more) => ({
    ...iron,
    ...cheap,
    spinOrbit: true,
    pseudopotentials: { Fe1: relativistic, Fe2: { ...potential, element } },
    ...more,
  });
  await expect(prepare({ ...iron, spinOrbit: true })).rejects.toThrow(
    /no pseudopotential is fully relativistic/,
  );
  await expect(prepare(compound('Pt'))).rejects.toThrow(/of Pt has none.*`partialSpinOrbit/);
  for (const system of [compound('O'), compound('Pt', { partialSpinOrbit: true })])
    expect(codesOf(await prepare(system))).toEqual(['partial-spin-orbit']);
});
