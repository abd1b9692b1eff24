import { type BlochModel, forEachTerm, type Mat3, mat3, OperatorBuilder, type Vec3, vec3 } from '@hall/core';
import { plus, scaled } from '@hall/core/math';
import {
  bands,
  buildModel,
  decodeModel,
  encodeModel,
  supercell,
  symmetrizeModel,
  type SymmetrizeOptions,
} from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { codesOf, CUBE, K, noteOf, operatorGap, refusalOf, relabelled } from './support.js';
import { asymmetryOf, F_SHELL, sigmaBonded, spoiled, withSpinOrbit } from './symmetric-models.js';

const HEXAGON: Vec3[] = [
  [4, 0, 0],
  [-2, Math.sqrt(12), 0],
];
const P_SHELL = ['px', 'py', 'pz'];
const bandGap = (a: BlochModel, b: BlochModel) => maxDifference(bands(a, [K]).value, bands(b, [K]).value);
const messageOf = async (model: BlochModel, options?: SymmetrizeOptions) =>
  (await refusalOf(symmetrizeModel(model, options))).message;

/** Moments at 120° that point at the centres of the triangles, and may be tilted out of the plane. */
const kagomeMoments = (tilt: number): Vec3[] => [
  [0, 1, tilt],
  [-Math.sqrt(0.75), -0.5, tilt],
  [Math.sqrt(0.75), -0.5, tilt],
];
const kagome = (exchange: number, tilt = 0) =>
  withSpinOrbit(
    sigmaBonded(
      HEXAGON,
      [
        [0.5, 0, 0],
        [0, 0.5, 0],
        [0.5, 0.5, 0],
      ].map((position, i) => ({
        position,
        orbitals: ['s', ...P_SHELL],
        exchange: scaled(kagomeMoments(tilt)[i], exchange),
      })),
      2.1,
    ),
    0.1,
  );

/** The NiAs structure, P6₃/mmc, with f orbitals on one sublattice and p on the other. */
const niAs = (exchange = 0) =>
  withSpinOrbit(
    sigmaBonded(
      [...HEXAGON, [0, 0, 6]],
      [
        { position: [0, 0, 0], orbitals: F_SHELL, exchange: [exchange, 0, 0] },
        { position: [0, 0, 0.5], orbitals: F_SHELL, exchange: [-exchange, 0, 0] },
        { position: [1 / 3, 2 / 3, 0.25], orbitals: P_SHELL },
        { position: [2 / 3, 1 / 3, 0.75], orbitals: P_SHELL },
      ],
      3.1,
    ),
    0.3,
  );

const cubic = (orbitals: string[], exchange?: Vec3) =>
  sigmaBonded(CUBE, [{ position: [0, 0, 0], orbitals, exchange }], 4.3);

describe.each([
  ['a coplanar kagome magnet', () => kagome(0.5), "6'/m'mm'", 24],
  ['a noncoplanar kagome magnet', () => kagome(0.5, 0.4), "-3m'", 12],
  ['a hexagonal f-electron crystal', () => niAs(), "6/mmm1'", 48],
  ['its altermagnetic order', () => niAs(0.5), 'mmm', 8],
  ['a ferromagnet without spin-orbit coupling', () => cubic(P_SHELL, [0.2, 0.2, 0.2]), "-3m'", 12],
  ['a supercell', () => supercell(cubic(['s', ...P_SHELL]), [2, 1, 1]), "4/mmm1'", 64],
])('%s', (_, make, pointGroup, order) => {
  test('has its group, and is not changed', async () => {
    const exact = make();
    const { model, report } = await symmetrizeModel(exact);
    expect([report.pointGroup, report.operations.length]).toEqual([pointGroup, order]);
    expect(model.hamiltonian).toBe(exact.hamiltonian);
    expect(Object.values(report.changes).map((change) => change.relative ?? change.value)).toEqual([
      0, 0, 0, 0, 0,
    ]);
    expect(model.position).toBeUndefined();
    expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
  });

  test('is symmetric again after noise is averaged out', async () => {
    const noisy = spoiled(make(), 5e-4);
    const { model, report } = await symmetrizeModel(noisy);
    expect(report.pointGroup).toBe(pointGroup);
    expect(asymmetryOf(noisy, report.operations.slice(-1))).toBeGreaterThan(1e-5);
    expect(asymmetryOf(model, report.operations)).toBeLessThan(1e-10);
    expect(operatorGap(model.hamiltonian, make().hamiltonian)).toBeLessThan(
      operatorGap(noisy.hamiltonian, make().hamiltonian),
    );
    const again = await symmetrizeModel(model, { operations: report.operations });
    expect(again.model.hamiltonian).toBe(model.hamiltonian);
    expect(again.model.position).toBe(model.position);
  });
});

test('the order of the functions, their cells and the given moments lead to the same model', async () => {
  const noisy = spoiled(kagome(0.5), 1e-3);
  const place = (i: number) => (i % 2) * 12 + (i >> 1);
  const shift = (i: number): Vec3 => [(i % 3) - 1, i % 2, 0];
  const basis = [];
  noisy.basis!.forEach(
    (orbital, i) => (basis[place(i)] = { ...orbital, site: plus(orbital.site, shift(i)) }),
  );
  const expected = relabelled(
    (await symmetrizeModel(noisy, { moments: kagomeMoments(0) })).model,
    place,
    shift,
  );
  const { model } = await symmetrizeModel({ ...relabelled(noisy, place, shift), basis });
  expect(operatorGap(model.hamiltonian, expected.hamiltonian)).toBeLessThan(1e-14);
  expect(operatorGap(model.position![0], expected.position![0])).toBeLessThan(1e-14);
  expect(maxDifference(model.centres, expected.centres)).toBeLessThan(1e-14);
});

test('local axes and spin axes are followed', async () => {
  // With x′ = y, y′ = z and z′ = x for cells, orbitals and spins alike, the matrices are those of the plain axes.
  const plain = withSpinOrbit(cubic(P_SHELL), 0.1);
  const axes = mat3((i, j) => +(j === (i + 1) % 3));
  const basis = plain.basis!.map((orbital) => ({
    ...orbital,
    axes,
    spin: { up: orbital.spin!.up, axis: axes[2] },
  }));
  // But hall's spinors along x have ⟨↑|σ_y|↓⟩ = −i, where σ_x′ has 1, which gives each spin flip a phase.
  const builder = new OperatorBuilder(6);
  forEachTerm(plain.hamiltonian, (cell, row, column, re, im) => {
    const turn = (column % 2) - (row % 2);
    builder.add(
      [cell[2], cell[0], cell[1]],
      row,
      column,
      ...(turn === 0 ? [re, im] : [turn * im, -turn * re]),
    );
  });
  const turned = { ...plain, basis, hamiltonian: builder.build(), spin: undefined, orbital: undefined };
  const { report } = await symmetrizeModel(turned, { moments: '0' });
  expect(report).toMatchObject({ pointGroup: "m-3m1'", changes: { hamiltonian: { relative: 0 } } });
});

test('a lattice, sites and axes of few digits become exactly symmetric', async () => {
  const sheet = sigmaBonded(
    HEXAGON,
    [
      [1 / 3, 2 / 3, 1],
      [2 / 3, 1 / 3, 0],
    ].map((position) => ({ position, orbitals: ['pz', 'dxz', 'dyz'] })),
    3,
    false,
  );
  const [cos, sin] = [Math.cos(0.01), Math.sin(0.01)];
  const axes: Mat3 = [
    [1, 0, 0],
    [0, cos, sin],
    [0, -sin, cos],
  ];
  const typed: BlochModel = {
    ...spoiled(sheet, 1e-5),
    lattice: mat3((i, j) => Number(sheet.lattice[i][j].toFixed(3))),
    basis: sheet.basis!.map((orbital) => ({
      ...orbital,
      axes,
      site: vec3((i) => Number(orbital.site[i].toFixed(4))),
    })),
  };
  const { model, report } = await symmetrizeModel(typed);
  expect(report.pointGroup).toBe("-3m1'");
  expect(maxDifference(model.basis![0].site, [1 / 3, 2 / 3, 1])).toBeLessThan(1e-14);
  expect(report.changes.geometry.value).toBeGreaterThan(1e-5);
  expect(asymmetryOf(model, report.operations)).toBeLessThan(1e-11);
  expect((await symmetrizeModel(model, { operations: report.operations })).model.hamiltonian).toBe(
    model.hamiltonian,
  );
});

describe('physics is not erased in silence', () => {
  test('an exchange field of 1 meV is kept, far below the threshold, unless zero moments are given', async () => {
    const weak = spoiled(cubic(['s', ...P_SHELL], [0, 0, 0.001]), 1e-4);
    const kept = await symmetrizeModel(weak);
    expect(kept.report.pointGroup).toBe("4/mm'm'");
    expect(codesOf(kept.model)).toContain('weak-magnetism-kept');
    const removed = await symmetrizeModel(weak, { moments: '0' });
    expect(removed.report.pointGroup).toBe("m-3m1'");
    expect(noteOf(removed.model, 'symmetrized')!.message).toMatch(/exchange field of 1 meV was removed/);
  });

  test('moments that the model does not have are refused', async () => {
    expect(await messageOf(cubic(P_SHELL, [0, 0, 0.5]), { moments: [[1, 0, 0]] })).toMatch(
      /exchange field of 500 meV/,
    );
  });

  test('a small flux is kept, unless a threshold says that it is noise', async () => {
    const haldane = buildModel({
      lattice: HEXAGON,
      orbitals: [
        [1 / 3, 2 / 3],
        [2 / 3, 1 / 3],
      ].map((position) => ({ position, character: 's' })),
      hoppings: [
        ...[
          [0, 0],
          [-1, 0],
          [0, 1],
        ].map((cell) => ({ row: 0, column: 1, cell, value: -1 })),
        ...[
          [1, 0],
          [0, 1],
          [-1, -1],
        ].flatMap((cell) =>
          [0, 1].map((row) => ({ row, column: row, cell, value: { re: 0, im: row ? 0.002 : -0.002 } })),
        ),
      ],
    });
    expect((await symmetrizeModel(haldane, { threshold: 0.08 })).model.unsymmetrized).toBe(haldane);
    const { model, report } = await symmetrizeModel(haldane);
    expect([report.pointGroup, bandGap(model, haldane)]).toEqual(["6/mm'm'", 0]);
  });

  test('one spin channel keeps its spin', async () => {
    const spinless = sigmaBonded(CUBE, [{ position: [0, 0, 0], orbitals: ['s'] }], 3.1, false);
    const half = new OperatorBuilder(1).add([0, 0, 0], 0, 0, 0.5).build();
    const none = new OperatorBuilder(1).build();
    const channel: BlochModel = {
      ...spinless,
      basis: [{ ...spinless.basis![0], spin: { up: true, axis: [0, 0, 1] } }],
      spin: { source: 'on-site', components: [none, none, half] },
    };
    expect((await symmetrizeModel(channel)).model.spin).toBe(channel.spin);
    expect(await messageOf(channel, { moments: '1' })).toMatch(/one spin channel/);
  });
});

test('what cannot be symmetrised is refused', async () => {
  const model = cubic(P_SHELL);
  expect(await messageOf({ ...model, basis: undefined })).toMatch(
    /not known which atomic orbital.*`projections/,
  );
  expect(await messageOf(cubic(['px', 'py']))).toMatch(/not closed under the group.*100% of function/);
  const bond = sigmaBonded(CUBE, [{ position: [0.5, 0, 0], orbitals: ['s'] }], 3.1);
  expect(await messageOf({ ...bond, atoms: [{ species: 'C', position: [0, 0, 0] }] })).toMatch(
    /not closed.*site without/,
  );
  expect(await messageOf(model, { moments: '1 2' })).toMatch(/2 values for 1 atom/);
  expect(await messageOf(model, { moments: '1', threshold: 0.1 })).toMatch(/more than one way/);
  const { operations } = (await symmetrizeModel(model)).report;
  expect(await messageOf(model, { operations: operations.slice(0, 5) })).toMatch(/do not form a group/);
  await expect(symmetrizeModel(model, { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
});

describe('real metals', () => {
  test("Pt-small gets m-3m1' and Kramers pairs, and carries its original", async (context) => {
    needReferenceData(context);
    const broken = await readModel(referencePath('wannier', 'Pt-small'), { checkpoint: false });
    const { model, report } = await symmetrizeModel(broken);
    const splitting = (one: BlochModel) =>
      Math.max(
        ...bands(one, [K, [0.4, 0.1, 0.7], [0.5, 0.25, 0]])
          .value.flat()
          .map((energy, i, all) => (i % 2 ? energy - all[i - 1] : 0)),
      );
    expect(splitting(broken)).toBeGreaterThan(0.05);
    expect(splitting(model)).toBeLessThan(1e-12);
    expect(report.pointGroup).toBe("m-3m1'");
    expect(codesOf(model).slice(broken.notes.length)).toEqual(['symmetrized']);
    expect(model.unsymmetrized).toBe(broken);
    expect(bandGap(await decodeModel(await encodeModel(model)), model)).toBe(0);
  });

  test("Fe keeps its magnetism, with 4/mm'm'", async () => {
    const iron = await wannier90Model('Fe');
    const { model, report } = await symmetrizeModel(iron);
    expect(report.pointGroup).toBe("4/mm'm'");
    expect(bandGap(model, iron)).toBeLessThan(1e-4);
  });
});
