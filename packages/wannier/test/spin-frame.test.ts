// S and L of the bands do not change with the axis of quantisation or the order of the orbitals.
import { join } from 'node:path';
import { type BlochModel, forEachTerm, OperatorBuilder, type Vec3, vec3 } from '@hall/core';
import { readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { filesOf, makeRun, matrixOf } from './checkpoint-run.js';
import { folderWith, inBasis, parse, pShell, seedOf, spinorsAlong, texture, winOf } from './p-shell.js';
import { noteOf, refusalOf, relabelled, vectorGap } from './support.js';

const SPINORS = 'spinors = true\nnum_iter = 0';
const WIN = winOf(SPINORS, 'Bi: p');
const random = seededRandom(18);
const AXES: Vec3[] = [[1, 0, 0], [1, 1, 1], [0, 0, -1], vec3(random), vec3(random)];
const incar = (axis: Vec3) => `LSORBIT = .TRUE.\nSAXIS = ${axis.join(' ')}`;
const crystal = pShell();

function expectSameBands(model: BlochModel, expected = crystal): void {
  for (const kind of ['spin', 'orbital'] as const)
    expect(maxDifference(texture(model, kind), texture(expected, kind))).toBeLessThan(1e-5);
  expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
}

describe.each(AXES.map((axis) => ({ axis })))('spin quantised along $axis', ({ axis }) => {
  const files = seedOf(inBasis(crystal, spinorsAlong(axis)), WIN);

  test('is found from the spin-orbit coupling, whatever an INCAR says', async () => {
    expectSameBands(await parse(files));
    expectSameBands(await parse({ ...files, INCAR: incar([0, 1, 0]) }));
    expect((await refusalOf(parse(files, { spinAxis: [0, 1, 0] }))).remedy).toContain('`spinAxis');
  });

  test('is taken from the INCAR, the OUTCAR or the option where there is no coupling', async () => {
    const plain = pShell({ coupling: 0 });
    const own = seedOf(inBasis(plain, spinorsAlong(axis)), WIN);
    const [alpha, beta] = [Math.atan2(axis[1], axis[0]), Math.atan2(Math.hypot(axis[0], axis[1]), axis[2])];
    const outcar = ` LNONCOLLINEAR =      T\n Euler angles ALPHA= ${alpha.toFixed(7)}  BETA= ${beta.toFixed(7)}\n`;
    expectSameBands(await parse({ ...own, INCAR: incar(axis) }), plain);
    expectSameBands(await parse({ ...own, OUTCAR: outcar }), plain);
    expectSameBands(await parse(own, { spinAxis: axis }), plain);
  });
});

test('the basis carries the axis, and is left out for a frame that no axis describes', async () => {
  const tilted = await parse(seedOf(inBasis(crystal, spinorsAlong([0, 3, 4])), WIN));
  expect(maxDifference(tilted.basis![1].spin!.axis, [0, 0.6, 0.8])).toBeLessThan(1e-14);
  const twisted = await parse(seedOf(inBasis(crystal, spinorsAlong([0, 3, 4], 1)), WIN));
  expectSameBands(twisted);
  expect(twisted.basis).toBeUndefined();
});

test('projections with their own axis, and spin down before spin up, are read rightly', async () => {
  expectSameBands(
    await parse(seedOf(inBasis(crystal, spinorsAlong([1, 2, 2])), winOf(SPINORS, 'Bi: p[1,2,2]'))),
  );
  expectSameBands(
    await parse(
      seedOf(
        relabelled(crystal, (i) => i ^ 1),
        WIN,
      ),
    ),
  );
});

test('an INCAR that may be of another seed, or that the OUTCAR contradicts, leaves S out', async () => {
  const files = { ...seedOf(pShell({ coupling: 0 }), WIN), INCAR: incar([1, 0, 0]) };
  for (const beside of [{ 'wannier90.win': WIN }, { OUTCAR: ' Euler angles ALPHA= 0.0 BETA= 0.0' }]) {
    const model = await readModel(join(folderWith({ ...files, ...beside }), 'x'));
    expect(model.spin).toBeUndefined();
    expect(noteOf(model, 'no-spin-operator')!.message).toContain('`spinAxis');
  }
});

describe('a .spn file', () => {
  const identity = matrixOf(6, 6, (i, j) => Number(i === j));
  const read = (parent: BlochModel, options = {}) => {
    const files = filesOf(makeRun({ parent, functions: identity, mesh: [3, 3, 3] }));
    return parse(
      { ...files, 'x.win': `${files['x.win']}\nnum_iter = 0` },
      { projections: 'f=0,0,0: p', ...options },
    );
  };

  test('in the frame of SAXIS is turned, with its products', async () => {
    const model = await read(inBasis(crystal, spinorsAlong([1, 1, 0])));
    expectSameBands(model);
    // ⟨S H⟩ = ⟨S⟩ E in a band.
    const withEnergy = (one) =>
      texture({ ...one, spin: { components: one.spinProducts.hamiltonian } }, 'spin');
    expect(maxDifference(withEnergy(model), withEnergy(await read(crystal)))).toBeLessThan(1e-5);
  });

  test.each([0.7, 0.9, 1.1])('with %f of the norm gives no S, unless it is trusted', async (factor) => {
    const components = crystal.spin!.components.map((one) => ({
      ...one,
      values: one.values.map((x) => factor * x),
    }));
    const parent = { ...crystal, spin: { ...crystal.spin, components } } as unknown as BlochModel;
    const model = await read(parent);
    expect([model.spin, model.spinProducts]).toEqual([undefined, undefined]);
    expect(noteOf(model, 'no-spin-operator')!.message).toContain(`±${(factor / 2).toFixed(2)}`);
    expect(
      vectorGap((await read(parent, { trust: ['spin'] })).spin!.components, parent.spin!.components),
    ).toBeLessThan(1e-9);
  });
});

test.each([
  ['auto_projections = true', undefined, { spinOrder: 'interleaved' }],
  ['use_bloch_phases = true', undefined, {}],
  ['', 'random', {}],
  ['', undefined, {}],
] as const)(
  'functions from "%s" and the projections %s have no known spin',
  async (keyword, projections, options) => {
    const model = await parse(seedOf(crystal, winOf(`${SPINORS}\n${keyword}`, projections)), options);
    expect([model.spin, model.spinDegeneracy, noteOf(model, 'no-spin-operator')!.level]).toEqual([
      undefined,
      1,
      'info',
    ]);
  },
);

test('functions that localisation has mixed give no S or L', async () => {
  const turns = [spinorsAlong([0, 0, 1]), spinorsAlong([1, 0, -1]), spinorsAlong([0, 1, 0], 3)];
  const mixed = inBasis(
    crystal,
    matrixOf(6, 6, (i, j) => turns[i >> 1].get(i, j)),
  );
  const model = await parse(seedOf(mixed, winOf('spinors = true\nnum_iter = 100', 'Bi: p')));
  expect([model.spin, model.orbital]).toEqual([undefined, undefined]);
});

describe.each(['pz;py;px', 'px;py;pz', 'px;pz;py', 'py;pz;px', 'py;px;pz'])(
  'orbitals in the order %s',
  (names) => {
    const model = pShell({ order: names.split(';') });

    test('are taken as written, unless the hoppings show that Wannier90 sorted them', async () => {
      expectSameBands(await parse(seedOf(model, winOf(SPINORS)), { projections: `Bi: ${names}` }));
      expectSameBands(await parse(seedOf(model, winOf(SPINORS, `Bi: ${names}`))));
      expectSameBands(await parse(seedOf(crystal, winOf(SPINORS)), { projections: `Bi: ${names}` }));
    });

    test('give no L or S where the projections claim another', async () => {
      const read = await parse(seedOf(model, WIN));
      expect([read.orbital, read.spin, read.basis]).toEqual([undefined, undefined, undefined]);
      expect(noteOf(read, 'no-orbital-moment')!.message).toContain(`Bi: ${names}.`);
    });
  },
);

test("hoppings that are unlike an atom's do not count against orbitals that the coupling confirms", async () => {
  // The hoppings of one order, with the on-site terms of another.
  const builder = new OperatorBuilder(6);
  const add = (model: BlochModel, onSite: boolean) =>
    forEachTerm(
      model.hamiltonian,
      (cell, ...term) => cell.some(Boolean) !== onSite && builder.add(cell, ...term),
    );
  add(pShell({ order: ['px', 'py', 'pz'] }), false);
  add(crystal, true);
  const model = { ...crystal, hamiltonian: builder.build() };
  expectSameBands(await parse(seedOf(model, WIN)), model);
});

test('without spin, the hoppings alone tell the order', async () => {
  const model = pShell({ order: ['py', 'pz', 'px'], spinful: false });
  const read = await parse(seedOf(model, winOf('')), { projections: 'Bi: py;pz;px' });
  expect(vectorGap(read.orbital!.components, model.orbital!.components)).toBeLessThan(1e-14);
  expect((await parse(seedOf(model, winOf('', 'Bi: p')))).orbital).toBeUndefined();
});

test('copper with its d orbitals in the order of m is recognised', async () => {
  const copper = await wannier90Model('Cu');
  const near = new OperatorBuilder(9);
  forEachTerm(
    copper.hamiltonian,
    (cell, ...term) => cell.every((n) => Math.abs(n) < 2) && near.add(cell, ...term),
  );
  const byM = relabelled(
    { ...copper, hamiltonian: near.build(), position: undefined },
    (i) => [0, 1, 2, 3, 6, 7, 5, 8, 4][i],
  );
  const read = (projections: string) => parse(seedOf(byM, winOf('', projections)));
  expect(noteOf(await read('Bi: s;p;d'), 'no-orbital-moment')!.message).toContain('dxy;dyz;dz2;dxz;dx2-y2');
  const listed = await read('Bi: s;p;dxy;dyz;dz2;dxz;dx2-y2');
  expect(vectorGap(listed.orbital!.components, byM.orbital!.components)).toBeLessThan(1e-12);
});
