import type { BlochModel, Vec3 } from '@hall/core';
import { decodeModel, encodeModel, symmetrizeModel } from '@hall/wannier';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { CUBE, operatorGap, refusalOf } from './support.js';
import { asymmetryOf, sigmaBonded, spoiled, withSpinOrbit } from './symmetric-models.js';

const operatorsOf = ({ hamiltonian, position, spin, orbital }: BlochModel) => [
  hamiltonian,
  ...position!,
  ...spin!.components,
  ...orbital!.components,
];

/** With noise in every operator. The sites lack inversion, so the average leaves the centres off them. */
function noisyHcp(moments: Vec3[]): BlochModel {
  // prettier-ignore
  const lattice: Vec3[] = [[3, 0, 0], [-1.5, Math.sqrt(6.75), 0], [0, 0, 4.8]];
  const sites = moments.map((exchange, at) => ({
    position: (at ? [2 / 3, 1 / 3, 0.75] : [1 / 3, 2 / 3, 0.25]) as Vec3,
    orbitals: ['s', 'px', 'py', 'pz'],
    exchange,
  }));
  const model = spoiled(withSpinOrbit(sigmaBonded(lattice, sites, 3.1), 0.2), 1e-3);
  const supplied = (moment: BlochModel['spin']) => ({ ...moment!, source: 'supplied' as const });
  return { ...model, spin: supplied(model.spin), orbital: supplied(model.orbital) };
}

describe.each([
  ['without moments', [0, 0], 48],
  ['antiferromagnetic', [0.5, -0.5], 24],
])('an hcp crystal, %s, stored with its operations', async (_, sizes, order) => {
  const moments = sizes.map((size): Vec3 => [0, 0, size]);
  const noisy = noisyHcp(moments);
  const { model: averaged, report } = await symmetrizeModel(noisy, { moments });
  const [model, { operations }] = [{ ...averaged, unsymmetrized: undefined }, report];

  test('comes back whole from a smaller file', async () => {
    expect(operations).toHaveLength(order);
    const bytes = await encodeModel(model, { operations });
    const read = await decodeModel(bytes);
    operatorsOf(read).forEach((one, at) =>
      expect(operatorGap(one, operatorsOf(model)[at])).toBeLessThan(1e-12),
    );
    expect(maxDifference(read.centres, model.centres)).toBeLessThan(1e-12);
    expect(bytes.length).toBeLessThan((await encodeModel(model)).length / 2);
  });

  test('keeps the symmetry that rounding would otherwise break', async () => {
    const asymmetry = async (options: object) =>
      asymmetryOf(await decodeModel(await encodeModel(model, { resolution: 1e-4, ...options })), operations);
    expect(await asymmetry({ operations })).toBeLessThan(1e-10);
    expect(await asymmetry({})).toBeGreaterThan(1e-5);
  });

  test('is refused if it lacks them', async () => {
    expect((await refusalOf(encodeModel(noisy, { operations }))).message).toMatch(
      /breaks its operations.*symmetrizeModel/,
    );
  });
});

test('a stored wedge of a cubic ferromagnet opens as the model that it was made of', async () => {
  const site = { position: [0, 0, 0] as Vec3, orbitals: ['px', 'py', 'pz'], exchange: [0, 0, 0.5] as Vec3 };
  const { hamiltonian } = withSpinOrbit(sigmaBonded(CUBE, [site], 4.3), 0.2);
  const read = await decodeModel(readFileSync(new URL('fixtures/version-3-wedge.hall', import.meta.url)));
  expect(operatorGap(read.hamiltonian, hamiltonian)).toBeLessThan(1e-7);
});
