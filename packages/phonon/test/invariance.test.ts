// What does not depend on how a crystal is written down, and what a model's own faults do to its results.
import { dot, vec3, type Vec3 } from '@hall/core';
import { parsePhononModel, phononFrequencies, phononHall, type PhononModel } from '@hall/phonon';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { codesOf, sourceOf } from './files-support.js';
import { firstsOf, HEXAGONAL, readPairCrystal, rowOf, TETRAGONAL, yamlOf } from './pair-crystal.js';

const Q: Vec3[] = [[0.11, 0.23, 0.37]];
const OPTIONS = { field: 1e6, mesh: 6, eta: 5 };

const frequenciesOf = (model: PhononModel) => phononFrequencies(model, Q).value;

test.for([
  ['hexagonal', HEXAGONAL, 1],
  ['tetragonal', TETRAGONAL, 2],
] as const)(
  'a %s crystal is the same with another origin, cells and order of atoms, and with four digits',
  async ([, crystal, seed]) => {
    const random = seededRandom(seed);
    const origin = vec3(random);
    const atoms = crystal.atoms
      .map((atom) => ({
        ...atom,
        position: vec3((i) => atom.position[i] + origin[i] + Math.round(2 * random())),
      }))
      .reverse();
    const [given, exact, rounded] = await Promise.all([
      readPairCrystal(crystal),
      readPairCrystal({ ...crystal, atoms }),
      readPairCrystal({ ...crystal, atoms }, { digits: 4 }),
    ]);
    const { kappa, symmetry } = await phononHall(given, OPTIONS);
    // The height of the tetragonal crystal's second atom is free, so its rounding stays.
    for (const [model, tolerance] of [
      [exact, 1e-8],
      [rounded, 1e-3],
    ] as const) {
      expect(maxDifference(frequenciesOf(model), frequenciesOf(given))).toBeLessThan(10 * tolerance);
      const found = await phononHall(model, OPTIONS);
      expect(maxDifference(found.kappa.value, kappa.value)).toBeLessThan(
        tolerance * Math.abs(kappa.value[0][0][1]),
      );
      expect([found.symmetry, found.kappa.modelError]).toEqual([symmetry, undefined]);
    }
  },
);

test('a rounded structure says how far it was moved', async () => {
  const { notes } = await readPairCrystal(HEXAGONAL, { digits: 4 });
  expect(notes.find(({ code }) => code === 'structure-idealized')?.message).toMatch(
    /atoms by up to \d\.\de-[45] Å/,
  );
});

test('κ that noise or a lopsided supercell brings against the symmetry lies within the model error', async () => {
  const random = seededRandom(5);
  const noisy = await readPairCrystal(HEXAGONAL, { noise: () => 0.004 * random(), sumRule: 'crystal' });
  const lopsided = await readPairCrystal({ ...HEXAGONAL, repeats: [3, 2, 2] });
  // A field along x keeps a twofold axis, so that the Hall vector must lie along it.
  for (const model of [noisy, lopsided]) {
    const { kappa, branches } = await phononHall(model, { ...OPTIONS, field: [1e6, 0, 0] });
    expect(Math.abs(kappa.value[0][2][0])).toBeGreaterThan(1e-5 * Math.abs(kappa.value[0][1][2]));
    expect(Math.abs(kappa.value[0][2][0]) / kappa.modelError![0][2][0]).toBeCloseTo(1, 6);
    expect(Math.abs(branches.value[0][2][2][0]) / branches.modelError![0][2][2][0]).toBeCloseTo(1, 6);
  }
});

test('charges that had to be made neutral, and a large sum rule, give a model error', async () => {
  const exact = frequenciesOf(await readPairCrystal(TETRAGONAL))[0];
  for (const fault of [{ excess: 0.08 }, { noise: () => 0.02 }]) {
    const { value, modelError } = phononFrequencies(await readPairCrystal(TETRAGONAL, fault), Q);
    expect(Math.max(...modelError![0])).toBeGreaterThan(Math.max(maxDifference(value[0], exact) / 2, 0.1));
  }
});

/** Both atoms are displaced once, in a general direction. `extra` is the stiffness at a copy of the first, displaced too. */
function readForces({ digits = 15, extra = 0 }) {
  const shift: Vec3 = [0.006, 0.002, 0.007];
  const displaced = [...firstsOf(HEXAGONAL).map((atom) => [atom, 1]), ...(extra ? [[1, extra]] : [])];
  const sets = displaced.map(([atom, factor]) => {
    const forces = rowOf(HEXAGONAL, atom).map((block) =>
      block.map((row) => -factor * dot(row, shift)).join(' '),
    );
    return `${atom + 1}\n${shift.join(' ')}\n${forces.join('\n')}\n`;
  });
  return parsePhononModel([
    sourceOf('phonopy_disp.yaml', yamlOf(HEXAGONAL, digits)),
    sourceOf('FORCE_SETS', `36\n${sets.length}\n${sets.join('')}`),
  ]);
}

test('forces are expanded by the symmetry that rounding hides, and averaged only where they agree', async () => {
  const exact = phononFrequencies(await readPairCrystal(HEXAGONAL), Q, { nac: 'none' }).value;
  expect(maxDifference(frequenciesOf(await readForces({ digits: 4 })), exact)).toBeLessThan(1e-6);
  expect(codesOf(await readForces({ extra: 1.01 }))).toContain('forces-averaged');
  await expect(readForces({ extra: 1.3 })).rejects.toThrow(/miss \d+% of the forces.*FORCE_CONSTANTS/);
});
