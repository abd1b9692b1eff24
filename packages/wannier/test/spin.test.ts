import type { BlochModel, Vec3 } from '@hall/core';
import { buildModel, parseModel, type ParseOptions } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import {
  codesOf,
  CUBE,
  matricesOf,
  noteOf,
  refusalOf,
  relabelled,
  sourceOf,
  sourcesOf,
  TWO_ATOMS,
  twoAtomModel,
  vectorGap,
  wannierText,
} from './support.js';

const spinless = twoAtomModel();
const interleaved = twoAtomModel({ spinful: true });
const blocked = relabelled(interleaved, (i) => (i % 2) * 8 + Math.floor(i / 2));
const SPINORS = `spinors = T\n${TWO_ATOMS}`;

const read = (model: BlochModel, win?: string, options?: ParseOptions, seed = 'x') =>
  parseModel(
    sourcesOf({ [`${seed}_tb.dat`]: wannierText(model).tb, ...(win && { [`${seed}.win`]: win }) }),
    options,
  );

function expectSameMoments(model: BlochModel, expected: BlochModel): void {
  expect(vectorGap(model.spin!.components, expected.spin!.components)).toBeLessThan(1e-13);
  expect(vectorGap(model.orbital!.components, expected.orbital!.components)).toBeLessThan(1e-13);
}

describe.each([
  { order: 'interleaved', other: 'blocked', model: interleaved },
  { order: 'blocked', other: 'interleaved', model: blocked },
] as const)('$order spins', ({ order, other, model }) => {
  test('are found, with the right S and L', async () => {
    const found = await read(model, SPINORS);
    expectSameMoments(found, model);
    expect(found.spinDegeneracy).toBe(1);
    expect(noteOf(found, 'spin-order')!.message).toContain(`are ${order}`);
  });

  test('are found when partners sit in different cells', async () => {
    const moved = relabelled(
      model,
      (i) => i,
      (i): Vec3 => [i % 3 === 0 ? 1 : 0, i === 5 ? -1 : 0, 0],
    );
    expectSameMoments(await read(moved, SPINORS), moved);
    expect(
      vectorGap(
        (await read(moved, undefined, { spinOrder: order })).spin!.components,
        moved.spin!.components,
      ),
    ).toBeLessThan(1e-13);
  });

  test('are found from _hr.dat alone, and give the centres their order', async () => {
    const { hr, cell } = wannierText(model);
    const found = await parseModel(sourcesOf({ 'x_hr.dat': hr, 'x.win': cell + SPINORS }));
    expectSameMoments(found, model);
    expect(found.centres).toEqual(model.centres);
  });

  test('are inferred without a .win file', async () => {
    const found = await read(model);
    expect(found.spinDegeneracy).toBe(1);
    expect(codesOf(found)).toEqual(expect.arrayContaining(['spinors-inferred', 'no-orbital-moment']));
    expectSameMoments(await read(model, undefined, { projections: 'f=0,0,0:s;p\nf=.5,.4,.3:s;p' }), model);
  });

  test('refuse another declared order', async () => {
    expect((await refusalOf(read(model, SPINORS, { spinOrder: other }))).message).toContain(
      `are ${order}, not ${other}`,
    );
    expect((await refusalOf(read(model, undefined, { spinOrder: 'none' }))).message).toContain(
      `${order} spinors`,
    );
  });

  test('are found where the .win file lacks the keyword', async () => {
    expectSameMoments(await read(model, TWO_ATOMS), model);
  });
});

describe('an order that the Hamiltonian leaves open', () => {
  const orbitals = ['px', 'py'].map((character) => ({ position: [0, 0, 0], character }));
  const hoppings = [0, 1].map((row) => ({ row, column: row, cell: [1, 0, 0], value: 1 }));
  const model = buildModel({ lattice: CUBE, orbitals, hoppings, spinful: true });
  const win = 'spinors = true\nbegin projections\nf=0,0,0:px;py\nend projections';

  test('is asked for, while the rest of the model works', async () => {
    const found = await read(model, win);
    expect([found.spin, found.orbital, found.spinDegeneracy]).toEqual([undefined, undefined, 1]);
    expect(noteOf(found, 'no-spin-operator')!.message).toContain('`spinOrder');
    expect(noteOf(found, 'no-orbital-moment')!.message).toContain('`spinOrder');
    expectSameMoments(await read(model, win, { spinOrder: 'interleaved' }), model);
  });

  test('is refused when the degeneracy hangs on it', async () => {
    expect((await refusalOf(read(model))).remedy).toContain('`spinOrder');
    expect((await read(model, undefined, { spinOrder: 'none' })).spinDegeneracy).toBe(2);
  });

  test('gives no S to two orbitals for which only the degeneracy is declared', async () => {
    const found = await read(buildModel({ lattice: CUBE, orbitals, hoppings }), undefined, {
      spinDegeneracy: 1,
    });
    expect([found.spin, found.spinDegeneracy]).toEqual([undefined, 1]);
    expect(noteOf(found, 'no-spin-operator')!.message).toContain('`spinOrder');
  });
});

test('projections that name their spins are held against the Hamiltonian', async () => {
  const win = SPINORS.replace(/Ga: s;p\nAs: p;s/, 'Ga:s;p(u)\nAs:s;p(u)\nGa:s;p(d)\nAs:s;p(d)');
  expectSameMoments(await read(blocked, win), blocked);
  expect((await read(interleaved, win)).spin).toBeUndefined();
  await refusalOf(read(blocked, win, { spinOrder: 'interleaved' }));
});

describe('a basis without spinors', () => {
  test('may be one collinear channel', async () => {
    const model = await read(spinless, `spin = down\n${TWO_ATOMS}`);
    const [x, , z] = matricesOf(model.spin!.components);
    expect([model.spinDegeneracy, z.get(3, 3).re, Math.max(...x.data)]).toEqual([1, -0.5, 0]);
    expect(codesOf(model)).toContain('one-spin-channel');
  });

  test('takes the degeneracy given', async () => {
    expect((await read(spinless, TWO_ATOMS, { spinDegeneracy: 2 })).spinDegeneracy).toBe(2);
  });

  test('refuses options that contradict the .win file or each other', async () => {
    await refusalOf(read(spinless, `spinors = F\n${TWO_ATOMS}`, { spinOrder: 'blocked' }));
    await refusalOf(read(interleaved, SPINORS, { spinDegeneracy: 2 }));
    await refusalOf(read(interleaved, SPINORS, { spinOrder: 'sideways' as 'none' }));
  });
});

describe('supplied matrices', () => {
  const { vector } = wannierText(interleaved);
  const spin = interleaved.spin!.components;

  test("are divided by the Hamiltonian's weights and replace the on-site ones", async () => {
    // The position matrix serves as an L that reaches cells of weight 2.
    const model = await read(interleaved, SPINORS, {
      spinMatrices: sourceOf('S.dat', vector(spin)),
      orbitalMatrices: sourceOf('L.dat', vector(interleaved.position!)),
    });
    expect([model.spin!.source, model.orbital!.source]).toEqual(['supplied', 'supplied']);
    expect(vectorGap(model.spin!.components, spin)).toBe(0);
    expect(vectorGap(model.orbital!.components, interleaved.position!)).toBeLessThan(1e-6);
    expect(codesOf(model).filter((code) => code.startsWith('on-site'))).toEqual([]);
  });

  test('may hold R = 0 alone', async () => {
    const home = vector(spin)
      .split('\n')
      .slice(0, 3 + 16 ** 2)
      .with(2, '1')
      .join('\n');
    const model = await read(interleaved, SPINORS, { spinMatrices: sourceOf('S.dat', home) });
    expect(vectorGap(model.spin!.components, spin)).toBe(0);
  });

  test.each([
    [vector(spin, 2), /Pauli matrices/],
    [vector(spin).replace('0.500000    0.000000\n', '0.500000    0.100000\n'), /S.dat:4: S is not Hermitian/],
    [wannierText(spinless).r, /8 functions, but x_tb.dat has 16/],
  ])('are refused when wrong, case %#', async (content, message) => {
    const error = await refusalOf(read(interleaved, SPINORS, { spinMatrices: sourceOf('S.dat', content) }));
    expect(error.message).toMatch(message);
  });
});
