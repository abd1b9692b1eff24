// Symmetrising removes noise. It keeps a real term, and refuses a basis or a group that the model does not have.
import { type BlochModel, OperatorBuilder, type Vec3 } from '@hall/core';
import { symmetrizeModel } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { codesOf, CUBE, operatorGap, refusalOf } from './support.js';
import { sigmaBonded, spoiled, sumOf, withSpinOrbit } from './symmetric-models.js';

const P_SHELL = ['px', 'py', 'pz'];
const cubic = (orbitals: string[], exchange?: Vec3, spinful = true): BlochModel => ({
  ...sigmaBonded(CUBE, [{ position: [0, 0, 0], orbitals, exchange }], 4.3, spinful),
  atoms: [{ species: 'Bi', position: [0, 0, 0] }],
});
const messageOf = async (model, options?) => (await refusalOf(symmetrizeModel(model, options))).message;

/** Adds terms [cell, row, column, re, im] and their conjugates. */
function withTerms(model: BlochModel, terms): BlochModel {
  const builder = new OperatorBuilder(model.hamiltonian.size);
  for (const [cell, row, column, re, im] of terms)
    builder.add(cell, row, column, re, im).add(
      cell.map((n) => 0 - n),
      column,
      row,
      re,
      -im,
    );
  return { ...model, hamiltonian: sumOf([1, model.hamiltonian], [1, builder.build()]) };
}

describe('a real term of 2 meV is kept, and the noise beside it is removed', () => {
  const t = 0.002;
  const rashba = [
    [[1, 0, 0], 0, 1, t, 0],
    [[1, 0, 0], 1, 0, -t, 0],
    [[0, 1, 0], 0, 1, 0, -t],
    [[0, 1, 0], 1, 0, 0, -t],
  ];
  test.each([
    ['a Rashba term', () => withTerms(cubic(['s']), rashba), "4mm1'"],
    [
      'a crystal field',
      () => withTerms(cubic(P_SHELL, undefined, false), [[[0, 0, 0], 2, 2, t / 2, 0]]),
      "4/mmm1'",
    ],
    ['an exchange field', () => withSpinOrbit(cubic(P_SHELL, [t, t, 0]), 0.1), "m'm'm"],
  ])('%s', async (_, make, pointGroup) => {
    const noisy = spoiled(make(), 1e-5);
    const { model, report } = await symmetrizeModel(noisy);
    expect(report.pointGroup).toBe(pointGroup);
    expect(operatorGap(model.hamiltonian, make().hamiltonian)).toBeLessThan(2e-5);
    expect(model.unsymmetrized).toBe(noisy);
    expect((await symmetrizeModel(model)).model.unsymmetrized).toBe(noisy);
  });
});

test('functions of lower symmetry than their bands are no real term', async () => {
  const { model, report } = await symmetrizeModel(await wannier90Model('Pt'));
  expect(report.pointGroup).toBe("m-3m1'");
  expect(codesOf(model)).not.toContain('weak-term-kept');
});

describe('is refused', () => {
  const withBasis = (model, change) => ({
    ...model,
    basis: model.basis.map(change),
    spin: undefined,
    orbital: undefined,
  });

  test.each([0.3, 0.004])('a wrong spin frame, with a spin-orbit coupling of %d eV', async (lambda) => {
    const turned = withBasis(withSpinOrbit(cubic(P_SHELL, [0, 0, 0.3]), lambda), (orbital) => ({
      ...orbital,
      spin: { up: orbital.spin.up, axis: [1, 0, 0] },
    }));
    expect(await messageOf(turned)).toMatch(/spin-orbit coupling is not L·S/);
    expect(await messageOf(turned, { moments: '1 0 0' })).toMatch(/remove much of the spin-orbit coupling/);
  });

  test('a wrong order of orbitals', async () => {
    const cycled = withBasis(cubic(P_SHELL, undefined, false), (orbital) => ({
      ...orbital,
      mr: (orbital.mr % 3) + 1,
    }));
    expect(await messageOf(cycled)).toMatch(/bands have the symmetry of the crystal.*`projections/);
    expect(await messageOf(cycled, { moments: '0' })).toMatch(/would change H by/);
  });

  test('too high a group', async () => {
    const { operations } = (await symmetrizeModel(cubic(['s']))).report;
    expect(await messageOf(cubic(['s'], [0, 0, 0.1]), { operations })).toMatch(/exchange field of 100 meV/);
  });
});

test('an order of the model that its atoms lack is kept, however large', async () => {
  const split = withTerms(cubic(P_SHELL, undefined, false), [[[0, 0, 0], 2, 2, 0.2, 0]]);
  expect((await symmetrizeModel(split)).report.pointGroup).toBe("4/mmm1'");
});

test('collinear moments take the direction of the exchange field, or are refused', async () => {
  const magnet = withSpinOrbit(cubic(P_SHELL, [0.2, 0.2, 0.2]), 0.1);
  const { model, report } = await symmetrizeModel(magnet, { moments: '2' });
  expect(report.pointGroup).toBe("-3m'");
  expect(model.hamiltonian).toBe(magnet.hamiltonian);
  expect(await messageOf(cubic(['s']), { moments: '2' })).toMatch(/three components/);
});
