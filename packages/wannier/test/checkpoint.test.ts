// Checkpoints of a tight-binding model, whose operators are known exactly.
import {
  type BlochModel,
  forEachTerm,
  OperatorBuilder,
  toCartesian,
  type Vec3,
  vectorOperator,
} from '@hall/core';
import { minus, plus } from '@hall/core/math';
import { blochMatrix, ComplexMatrix } from '@hall/linalg';
import { bands, parseModel, type ParseOptions, supercell, symmetrizeModel } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  asBinary,
  filesOf,
  makeRun,
  matrixOf,
  mixing,
  parentModel,
  product,
  type RunSettings,
  TRICLINIC,
} from './checkpoint-run.js';
import { codesOf, CUBE, K, noteOf, operatorGap, refusalOf, sourcesOf, vectorGap } from './support.js';

const read = (settings: RunSettings, options?: ParseOptions, changes = {}) =>
  parseModel(sourcesOf({ ...filesOf(makeRun(settings)), ...changes }), options);

const productsOf = ({ spinProducts: products }: BlochModel) =>
  [products!.hamiltonian, ...products!.position, ...products!.hamiltonianPosition].flat();
const withPosition = (model: BlochModel) => [...model.position!, ...productsOf(model)];
const largestGap = (a, b) => Math.max(...a.map((operator, i) => operatorGap(operator, b[i])));

describe('H and S are exact', () => {
  test.each<[string, RunSettings]>([
    ['without disentanglement', {}],
    ['with a window that leaves out bands', { functions: mixing(2), coreBands: 2, excluded: [1, 2] }],
    ['on a shuffled mesh', { shuffled: true }],
    ['on a shifted mesh', { shift: [0.5, 0.5, 0.25], shuffled: true }],
  ])('%s', async (_, settings) => {
    const { functions: W = mixing() } = settings;
    const [model, parent] = [await read(settings), parentModel()];
    const operators = ({ hamiltonian, spin }: BlochModel) => [hamiltonian, ...spin!.components];
    operators(parent).forEach((exact, i) => {
      const expected = product(W.adjoint(), blochMatrix(exact, K), W);
      expect(maxDifference(blochMatrix(operators(model)[i], K).data, expected.data)).toBeLessThan(1e-10);
    });
    expect(model.spin!.source).toBe('supplied');
    expect(codesOf(model).includes('shifted-mesh')).toBe(settings.shift !== undefined);
  });

  test('on a shifted mesh whose images lie beyond the Wigner-Seitz cells', async () => {
    const cells: Vec3[] = [
      [0, 0, 0],
      [0, 0, 0],
      [2, 0, -1],
      [2, 0, -1],
    ];
    const settings = { shift: [0.5, 0.5, 0.5] as Vec3, cells, functions: mixing(4, 0) };
    const expected = bands(parentModel(), [K]).value;
    expect(maxDifference(bands(await read(settings), [K]).value, expected)).toBeLessThan(1e-10);
    const unmoved = await read(settings, {}, { 'x.win': 'use_ws_distance = false' });
    expect(maxDifference(bands(unmoved, [K]).value, expected)).toBeGreaterThan(0.1);
  });
});

test.each(['plain', 'transl-inv', 'midpoint'] as const)(
  '%s differences tend to ⟨O (r − R − τ_j)⟩ for O = 1, S_c and S_c H',
  async (positionFormula) => {
    // The error is of third order in the distance from the origin, and the values of first.
    const parent = parentModel({ origin: [0.004, -0.003, 0.002], apart: [0.005, 0.004, -0.003] });
    const model = await read({ parent, functions: mixing(2), coreBands: 1 }, { positionFormula });
    const W = mixing(2);
    const H = blochMatrix(parent.hamiltonian, K);
    const spins = parent.spin!.components.map((S) => blochMatrix(S, K));
    const moment = (O: ComplexMatrix, axis: number) => {
      const ket = matrixOf(4, 2, (a, j) => W.get(a, j).mul(parent.centres[a][axis] - model.centres[j][axis]));
      return product(W.adjoint(), O, ket).data;
    };
    const moments = (O: ComplexMatrix) => [0, 1, 2].map((axis) => moment(O, axis));
    const expected = [
      ...moments(ComplexMatrix.identity(4)),
      ...spins.map((S) => product(W.adjoint(), S, H, W).data),
      ...spins.flatMap(moments),
      ...spins.flatMap((S) => moments(product(S, H))),
    ];
    const found = withPosition(model).map((operator) => blochMatrix(operator, K).data);
    expect(maxDifference(found, expected)).toBeLessThan(5e-6);
    expect(Math.max(...expected.at(-1)!)).toBeGreaterThan(5e-4);
  },
);

describe('the midpoint formula', () => {
  const midpoint = { positionFormula: 'midpoint' } as const;

  test('gives the same operators for any origin, unlike those of postw90', async () => {
    const origin: Vec3 = [0.4, 1.7, -0.45];
    const moved = { parent: parentModel({ origin }) };
    const [here, there] = [await read({}, midpoint), await read(moved, midpoint)];
    expect(largestGap(withPosition(here), withPosition(there))).toBeLessThan(1e-9);
    const translated = here.centres.map((centre) => plus(centre, toCartesian(origin, TRICLINIC)));
    expect(maxDifference(there.centres, translated)).toBeLessThan(1e-9);
    expect(codesOf(there)).not.toContain('position-origin');
    for (const positionFormula of ['plain', 'transl-inv'] as const) {
      const damped = await read(moved, { positionFormula });
      expect(vectorGap(damped.position!, (await read({}, { positionFormula })).position!)).toBeGreaterThan(
        0.1,
      );
      expect(noteOf(damped, 'position-origin')!.message).toMatch(/modelError/);
      expect(damped.positionError).toHaveLength(3);
    }
  });

  test('gives the same operators whichever cell a function is assigned to', async () => {
    const cells: Vec3[] = [
      [0, 0, 0],
      [1, 0, 0],
      [-1, 2, 1],
      [0, -1, 0],
    ];
    const [here, there] = [await read({}, midpoint), await read({ cells }, midpoint)];
    const movedBack = withPosition(there).map((operator) => {
      const builder = new OperatorBuilder(4);
      forEachTerm(operator, (cell, i, j, re, im) =>
        builder.add(plus(cell, minus(cells[j], cells[i])), i, j, re, im),
      );
      return builder.build();
    });
    expect(largestGap(withPosition(here), movedBack)).toBeLessThan(1e-9);
  });

  test('mends centres that a logarithm on the wrong branch has spoilt', async () => {
    const run = makeRun({ parent: parentModel({ origin: [1.4, 0, 1.2] }) });
    const spoilt = run.chk.with(
      -2,
      Float64Array.from(run.centres.flatMap((centre) => plus(centre, [-3, 2, -2.5]))),
    );
    const files = filesOf(run);
    const [good, mended] = await Promise.all(
      [files, { ...files, 'x.chk': asBinary(spoilt) }].map((one) => parseModel(sourcesOf(one), midpoint)),
    );
    expect(maxDifference(mended.centres, good.centres)).toBeLessThan(1e-9);
    expect(maxDifference(good.centres, run.centres)).toBeLessThan(0.01);
  });
});

test('transl_inv in the .win file picks the formula, and the option overrules it', async () => {
  const win = { 'x.win': 'transl_inv = true' };
  const [plain, logarithmic] = [
    await read({}, { positionFormula: 'plain' }),
    await read({}, { positionFormula: 'transl-inv' }),
  ];
  expect(vectorGap(plain.position!, logarithmic.position!)).toBeGreaterThan(0.01);
  expect((await read({}, {}, win)).position).toEqual(logarithmic.position);
  expect((await read({}, { positionFormula: 'plain' }, win)).position).toEqual(plain.position);
  expect((await read({}, {}, { 'x.win': 'transl_inv = false' })).position).toEqual(plain.position);
  const midpoint = await read({}, { positionFormula: 'midpoint' });
  for (const keywords of ['num_wann = 4', 'transl_inv_full = true\ntransl_inv = false'])
    expect((await read({}, {}, { 'x.win': keywords })).position).toEqual(midpoint.position);
});

test.each(['plain', 'midpoint'] as const)(
  'half of the neighbours, as with gamma_only, give the same %s position',
  async (positionFormula) => {
    const half: Vec3[] = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const settings = {
      parent: parentModel({ lattice: CUBE, axes: 0, apart: [0.1, 0.05, 0] }),
      mesh: [1, 1, 1] as Vec3,
    };
    const whole = await read(
      { ...settings, steps: [...half, ...half.map((step) => minus([0, 0, 0], step))] },
      { positionFormula },
    );
    const gamma = await read({ ...settings, steps: half }, { positionFormula });
    expect(vectorGap(gamma.position!, whole.position!)).toBeLessThan(1e-10);
    expect(codesOf(gamma)).toContain('home-cell-only');
  },
);

test('the true spin settles an order that the Hamiltonian leaves open, and L follows it', async () => {
  const parent = parentModel({ apart: [0, 0, 0] });
  const builder = new OperatorBuilder(4);
  [0, 1, 2, 3].forEach((i) => builder.add([0, 0, 0], i, i, i));
  const blocked = matrixOf(4, 4, (a, j) => Number(a === [0, 2, 1, 3][j]));
  const files = filesOf(makeRun({ parent: { ...parent, hamiltonian: builder.build() }, functions: blocked }));
  const options = { projections: 'f=0,0,0: px;py' };
  const model = await parseModel(sourcesOf(files), options);
  // ⟨px| L_z |py⟩ = −i within each spin.
  const Lz = blochMatrix(model.orbital!.components[2], K);
  expect([Lz.get(0, 1).im, Lz.get(2, 3).im, Lz.get(0, 2).im]).toEqual(
    [-1, -1, 0].map((x) => expect.closeTo(x, 12)),
  );
  const error = await refusalOf(parseModel(sourcesOf(files), { ...options, spinOrder: 'interleaved' }));
  expect(error.message).toMatch(/blocked, not interleaved.*x.spn/);
  delete files['x.spn'];
  expect((await parseModel(sourcesOf(files), options)).orbital).toBeUndefined();
});

test('a supercell has the spin products of a run on that supercell', async () => {
  const parent = parentModel();
  const doubled = { parent: supercell(parent, [1, 2, 1]), mesh: [3, 2, 3] as Vec3 };
  const W = mixing();
  const functions = matrixOf(8, 8, (a, j) => (a >> 2 === j >> 2 ? W.get(a % 4, j % 4) : 0));
  const options = { positionFormula: 'midpoint' } as const;
  const tiled = supercell(await read({ parent }, options), [1, 2, 1]);
  expect(
    largestGap(productsOf(tiled), productsOf(await read({ ...doubled, functions }, options))),
  ).toBeLessThan(1e-9);
});

test('symmetrising, or an S of the user, drops the spin products', async () => {
  const settings = { parent: parentModel({ apart: [0, 0, 0] }), functions: mixing(2) };
  const model = await read(settings, { projections: 'f=0,0,0: s' });
  const symmetric = (await symmetrizeModel(model)).model;
  expect(symmetric).not.toHaveProperty('spinProducts');
  expect(codesOf(symmetric)).toContain('spin-products-dropped');

  const text =
    'S\n2\n1\n0 0 0 1 1 0 0 0 0 .4 0\n0 0 0 1 2 0 0 0 0 0 0\n0 0 0 2 1 0 0 0 0 0 0\n0 0 0 2 2 0 0 0 0 -.4 0\n';
  const own = await read(settings, { spinMatrices: sourcesOf({ 'S.dat': text })[0], trust: ['spin'] });
  expect(own).not.toHaveProperty('spinProducts');
  const expected = vectorOperator((axis) => {
    const size = axis === 2 ? 0.4 : 0;
    return new OperatorBuilder(2).add([0, 0, 0], 0, 0, size).add([0, 0, 0], 1, 1, -size).build();
  });
  expect(vectorGap(own.spin!.components, expected)).toBe(0);
});
