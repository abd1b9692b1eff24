// Force constants fitted to random displacements. phonopy.test.ts compares noisy fits with another method.
import { vec3 } from '@hall/core';
import { phononFrequencies, type PhononModel } from '@hall/phonon';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { codesOf } from './files-support.js';
import { HEXAGONAL, type PairCrystal, readPairCrystal } from './pair-crystal.js';
import { readSnapshots, snapshotMaker } from './snapshot-support.js';

const frequenciesOf = (model: PhononModel) => phononFrequencies(model, [[0.1, 0.2, 0.3]], { nac: 'none' });
const hexagonal = snapshotMaker(HEXAGONAL);

async function expectExact(model: PhononModel, crystal = HEXAGONAL): Promise<void> {
  const { value, modelError } = frequenciesOf(model);
  expect(maxDifference(value, frequenciesOf(await readPairCrystal(crystal)).value)).toBeLessThan(1e-7);
  expect(modelError).toBeUndefined();
}

// prettier-ignore
const TRICLINIC: PairCrystal = {
  lattice: [[3, 0.1, 0], [0.3, 3.2, 0.2], [0.1, -0.4, 2.9]],
  atoms: [{ symbol: 'B', position: [0, 0, 0], charge: 1 }, { symbol: 'N', position: [0.41, 0.53, 0.38], charge: -1 }],
  repeats: [3, 2, 1],
};

test('harmonic forces give the exact force constants from the fewest snapshots, and fewer are refused', async () => {
  await expectExact(await readSnapshots(HEXAGONAL, hexagonal(1)));
  // Without symmetry, each wave vector needs as many snapshots as it has modes.
  const triclinic = snapshotMaker(TRICLINIC);
  await expectExact(await readSnapshots(TRICLINIC, triclinic(6)), TRICLINIC);
  for (const snapshots of [triclinic(5), triclinic(5, { paired: true })]) {
    await expect(readSnapshots(TRICLINIC, snapshots)).rejects.toThrow(/not determined by 5 independent snap/);
  }
  const [once] = triclinic(1);
  await expect(readSnapshots(TRICLINIC, Array(9).fill(once))).rejects.toThrow(/not determined by 9/);
});

test('forces that are even in the displacements cancel in pairs, and leave no error', async () => {
  const pairs = hexagonal(2, { paired: true, cubic: 3 }).map(({ shifts, forces }) => ({
    shifts,
    forces: forces.map((force, atom) => vec3((i) => force[i] + (atom < 18 ? 0.3 : -0.3))),
  }));
  await expectExact(await readSnapshots(HEXAGONAL, pairs));
});

test('noise gives a model error that shrinks with the snapshots, and too much is refused', async () => {
  const errorOf = async (count: number) =>
    Math.hypot(
      ...frequenciesOf(await readSnapshots(HEXAGONAL, hexagonal(count, { noise: 0.01 }))).modelError![0],
    );
  const ratio = (await errorOf(2)) / (await errorOf(32));
  expect(ratio).toBeGreaterThan(2);
  expect(ratio).toBeLessThan(8);
  await expect(readSnapshots(HEXAGONAL, hexagonal(8, { noise: 0.5 }))).rejects.toThrow(
    /miss \d+% of the forces/,
  );
  const barely = snapshotMaker(TRICLINIC)(6, { noise: 0.08 });
  await expect(readSnapshots(TRICLINIC, barely)).rejects.toThrow(/uncertain by \d+%. Add snapshots/);
});

test('atoms in another order are refused, even if only two have changed places', async () => {
  const swapped = <Item>(list: Item[]) => list.with(0, list[4]).with(4, list[0]);
  const snapshots = hexagonal(6).map(({ shifts, forces }) => ({
    shifts: swapped(shifts),
    forces: swapped(forces),
  }));
  await expect(readSnapshots(HEXAGONAL, snapshots)).rejects.toThrow(/break the symmetry .* same order/);
});

test('forces of a lower symmetry than the atoms keep it, if the snapshots suffice', async () => {
  const model = await readSnapshots(HEXAGONAL, hexagonal(8, { alongX: 1.2 }));
  expect(codesOf(model)).toContain('forces-without-symmetry');
  const onSite = async (own: PhononModel) => phononFrequencies(own, [[0, 0, 0]], { nac: 'none' }).value[0];
  // The optical mode along x is degenerate with that along y, until it is made stiffer by 1.2².
  const [plain, stiffer] = [await onSite(await readPairCrystal(HEXAGONAL)), await onSite(model)];
  const inPlane = Math.abs(plain[3] - plain[4]) < 1e-6 ? plain[3] : plain[5];
  expect(Math.min(...stiffer.map((each) => Math.abs(each - 1.2 * inPlane)))).toBeLessThan(1e-6);
  await expect(readSnapshots(HEXAGONAL, hexagonal(5, { alongX: 1.2 }))).rejects.toThrow(/break the symmetry/);
});

test('labels of one element are ignored, unless the forces tell them apart', async () => {
  const atoms = HEXAGONAL.atoms.map((atom, at) => ({ ...atom, symbol: `B${at + 1}` }));
  const crystal = { ...HEXAGONAL, atoms };
  const model = await readSnapshots(crystal, hexagonal(5));
  expect(codesOf(model)).toContain('labels-merged');
  await expectExact(model, crystal);
  // Springs among the atoms of the first label alone.
  const unequal = hexagonal(5).map(({ shifts, forces }) => ({
    shifts,
    forces: forces.map((force, atom) =>
      vec3((i) =>
        shifts
          .slice(0, atom < 18 ? 18 : 0)
          .reduce((sum, u) => sum + 0.2 * (u[i] - shifts[atom][i]), force[i]),
      ),
    ),
  }));
  const apart = await readSnapshots(crystal, unequal);
  expect(codesOf(apart)).not.toContain('labels-merged');
  expect(apart.variants).toBeUndefined();
});
