// A basis that is not orthogonal has the bands of H c = E s c.
import { join } from 'node:path';
import { type BlochModel, forEachTerm, OperatorBuilder } from '@hall/core';
import { bands, buildModel, parseModel } from '@hall/wannier';
import { findModelFiles, readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { CHAIN, CHAIN_INPUT, cubic, overlapFiles, overlapInput } from './overlap-files.js';
import { codesOf, CUBE, refusalOf, sourcesOf, vectorGap } from './support.js';
import { archiveOf, blocked, folderOf } from './wanniertools-files.js';

const read = (pair, input = CHAIN_INPUT, options?) =>
  parseModel(sourcesOf({ ...overlapFiles(pair), 'wt.in': input }), options);

const random = seededRandom(5);
const POINTS = Array.from({ length: 200 }, () => [random(), random(), random()] as const);
const miss = (model: BlochModel, exact: (angles: number[]) => number[]): number =>
  maxDifference(
    bands(model, POINTS).value.flat(),
    POINTS.flatMap((k) => exact(k.map((x) => 2 * Math.PI * x))),
  );
const chainBand = ([x]: number[]) => [(0.5 - 2 * Math.cos(x)) / (1 + 0.4 * Math.cos(x))];

function changed(model: BlochModel, factor: (row: number, column: number) => number): BlochModel {
  const builder = new OperatorBuilder(model.centres.length);
  forEachTerm(model.hamiltonian, (cell, i, j, re, im) =>
    builder.add(cell, i, j, factor(i, j) * re, factor(i, j) * im),
  );
  return { ...model, hamiltonian: builder.build() };
}

test('a chain has the band (ε + 2t cos k) / (1 + 2s cos k), and no L', async () => {
  const model = await read(CHAIN);
  expect(miss(model, chainBand)).toBeLessThan(1e-6);
  expect(model.spinDegeneracy).toBe(2);
  expect(model.orbital).toBeUndefined();
});

test("OpenMX's Hamiltonian is in Hartree", async () => {
  const model = await read(CHAIN, CHAIN_INPUT.replace('Hrfile', "Package = 'OPENMX'\nHrfile"));
  expect(miss(model, (k) => [27.211386246 * chainBand(k)[0]])).toBeLessThan(1e-6);
});

test('bandError is the size of what a slow convergence leaves', async () => {
  const model = await read({ hamiltonian: cubic(0, -1, [0, 1, 2]), overlap: cubic(1, 0.1, [0, 1, 2]) });
  const error = miss(model, (k) => {
    const sum = 2 * k.reduce((total, x) => total + Math.cos(x), 0);
    return [-sum / (1 + 0.1 * sum)];
  });
  expect(model.bandError).toBeGreaterThan(1e-6);
  expect(model.bandError).toBeLessThan(5e-3);
  expect(error).toBeLessThan(model.bandError!);
  expect(error).toBeGreaterThan(model.bandError! / 20);
});

describe('spinors on two sites', () => {
  // H = t(k) τ + b·σ s(k) and s = 1 + 0.1 t(k) τ, with t = −1 − 0.5i exp(−ik): E = ±|t| / (1 ± 0.1|t|) ± |b|.
  const [x, y, z] = [0.2, 0.4, 0.4];
  const field = (re: number, im: number, plain: number) => {
    const times = (a: number, b: number) => ({ re: re * a - im * b, im: re * b + im * a });
    return [
      [times(plain + z, 0), times(x, -y)],
      [times(x, y), times(plain - z, 0)],
    ];
  };
  const sites = (energy, hopping) =>
    buildModel({
      lattice: CUBE,
      spinful: true,
      orbitals: [0, 0.5].map((at) => ({ position: [at, 0, 0], energy })),
      hoppings: [
        { row: 0, column: 1, value: hopping(-0.1, 0) },
        { row: 0, column: 1, cell: [-1, 0, 0], value: hopping(0, -0.05) },
      ],
    });
  const interleaved = {
    hamiltonian: sites(field(1, 0, 0), (re, im) => field(re, im, 10)),
    overlap: sites(1, (re, im) => ({ re, im })),
  };
  const inBlocks = { hamiltonian: blocked(interleaved.hamiltonian), overlap: blocked(interleaved.overlap) };
  const cards = 'ATOM_POSITIONS\n2\nDirect\nH 0 0 0\nH 0.5 0 0\nPROJECTORS\n1 1\nH s\nH s\n';
  const input = overlapInput(interleaved.hamiltonian, cards, 'SOC = 1');
  const exact = ([k]: number[]) => {
    const t = Math.sqrt(1.25 + Math.sin(k));
    return [-t, t].flatMap((e) => [-0.6, 0.6].map((b) => e / (1 + 0.1 * e) + b)).sort((a, b) => a - b);
  };

  test.for([interleaved, inBlocks])('keep their centres and S in order %#', async (pair) => {
    const model = await read(pair, input);
    expect(miss(model, exact)).toBeLessThan(1e-6);
    expect(model.centres).toEqual(pair.hamiltonian.centres);
    expect(vectorGap(model.spin!.components, pair.hamiltonian.spin!.components)).toBeLessThan(1e-12);
  });

  test('have their bands, and no S, if all spin flips one way have the wrong sign', async () => {
    const hamiltonian = changed(inBlocks.hamiltonian, (i, j) => (i >= 2 && j < 2 ? -1 : 1));
    const model = await read({ ...inBlocks, hamiltonian }, input);
    expect(miss(model, exact)).toBeLessThan(1e-6);
    expect(model.spin).toBeUndefined();
    expect(codesOf(model)).toContain('spin-flips-mended');
  });

  test('are refused if only some have, or if the spins differ in their overlap', async () => {
    const hamiltonian = changed(inBlocks.hamiltonian, (i, j) => (i === 2 && j < 2 ? -1 : 1));
    expect((await refusalOf(read({ ...inBlocks, hamiltonian }, input))).message).toMatch(/not Hermitian/);
    const overlap = changed(inBlocks.overlap, (i) => (i < 2 ? 1.1 : 1));
    expect((await refusalOf(read({ ...inBlocks, overlap }, input))).message).toMatch(/same orbitals/);
  });
});

test.for([
  [
    'is negative only at the edge of the zone',
    cubic(1, 0.501),
    /S.dat: the overlap has the eigenvalue -0.002/,
  ],
  ['lacks its diagonal', cubic(0, 0.2), /the overlap has the eigenvalue -/],
  ['reaches too far', cubic(1, 0.1, [0, 1, 2]), /would take .* of memory/],
] as const)('an overlap that %s is refused', async ([, overlap, message]) => {
  const refusal = await refusalOf(read({ ...CHAIN, overlap }, CHAIN_INPUT, { memoryLimit: 1e6 }));
  expect(refusal.message).toMatch(message);
});

test('a mesh beyond the limit is refused at once', async () => {
  const hoppings = [{ row: 0, column: 0, cell: [30, 30, 30], value: 0.1 }];
  const overlap = buildModel({ lattice: CUBE, orbitals: [{ position: [0, 0, 0], energy: 1 }], hoppings });
  expect((await refusalOf(read({ ...CHAIN, overlap }))).message).toMatch(
    /85 × 85 × 85 .* beyond hall's limit/,
  );
});

test('the overlap is found beside the Hamiltonian or in its archive, and is named if it is missing', async () => {
  const files = overlapFiles(CHAIN);
  const plain = folderOf({ ...files, 'wt.in': CHAIN_INPUT });
  const packed = folderOf({ 'HS.tar.gz': await archiveOf(files), 'wt.in': CHAIN_INPUT });
  for (const path of [plain, join(plain, 'H.dat'), packed, join(packed, 'HS.tar.gz')])
    expect(miss(await readModel(path), chainBand)).toBeLessThan(1e-6);
  expect(await findModelFiles(plain)).toContain(join(plain, 'S.dat'));
  const lacking = folderOf({ 'H.dat': files['H.dat'], 'wt.in': CHAIN_INPUT });
  expect((await refusalOf(readModel(lacking))).message).toMatch(
    /wt.in:4: the overlap matrix S.dat is missing/,
  );
});
