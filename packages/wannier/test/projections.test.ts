import { blochMatrix, hermitianEigensystem, multiply } from '@hall/linalg';
import { parseModel, type ParseOptions } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  codesOf,
  commutatorError,
  CUBE,
  K,
  matricesOf,
  noteOf,
  refusalOf,
  sourcesOf,
  uncoupledHr,
} from './support.js';

function withProjections(size: number, lines: string, keywords = '', options: ParseOptions = {}) {
  const win = `${keywords}\nbegin atoms_frac\nA 0 0 0\nend atoms_frac\nbegin projections\n${lines}\nend projections\n`;
  const centres = Array.from({ length: size }, () => [0, 0, 0] as const);
  return parseModel(sourcesOf({ 'x_hr.dat': uncoupledHr(size), 'x.win': win }), {
    lattice: CUBE,
    centres,
    ...options,
  });
}

const momentOf = async (size: number, lines: string) =>
  matricesOf((await withProjections(size, lines)).orbital!.components);

describe('on-site L', () => {
  test.each(['s', 'p', 'd', 'f'].map((name, l) => ({ name, l })))(
    'of a $name shell with tilted axes is an angular momentum l = $l',
    async ({ name, l }) => {
      const size = 2 * l + 1;
      const components = await momentOf(size, `A: ${name} : z=1,2,2 : x=2,1,-2`);
      expect(commutatorError(components)).toBeLessThan(1e-13);
      const squares = components.map((component) => multiply(component, component).data);
      const total = squares[0].map((_, at) => squares[0][at] + squares[1][at] + squares[2][at]);
      expect(
        maxDifference(
          total,
          total.map((_, at) => (at % (2 * size + 2) === 0 ? l * (l + 1) : 0)),
        ),
      ).toBeLessThan(1e-13);
    },
  );

  test("has the signs of Wannier90's real harmonics", async () => {
    // L_z cos mφ = i m sin mφ, and L_y = −i (z ∂x − x ∂z) on the functions with cos mφ.
    const [, dy, dz] = await momentOf(5, 'A:d');
    const [, fy, fz] = await momentOf(7, 'A:f');
    const found = [
      dz.get(2, 1),
      dz.get(4, 3),
      dy.get(1, 0),
      dy.get(3, 1),
      fz.get(2, 1),
      fz.get(4, 3),
      fz.get(6, 5),
      fy.get(1, 0),
      fy.get(3, 1),
      fy.get(5, 3),
    ];
    const expected = [1, 2, Math.sqrt(3), 1, 1, 2, 3, Math.sqrt(6), Math.sqrt(5 / 2), Math.sqrt(3 / 2)];
    expect(
      maxDifference(
        found.map(({ im }) => im),
        expected,
      ),
    ).toBeLessThan(1e-13);
  });

  test('of t2g is minus that of a p shell, and that of eg vanishes', async () => {
    const t2g = await momentOf(3, 'A: dxy;dxz;dyz');
    for (const { data } of t2g) data.forEach((value, at) => (data[at] = -value));
    expect(commutatorError(t2g)).toBeLessThan(1e-13);
    expect(Math.abs(t2g[2].get(0, 1).im)).toBeCloseTo(1, 13);
    expect((await momentOf(2, 'A: l=2,mr=1,4')).every(({ data }) => data.every((value) => value === 0))).toBe(
      true,
    );
  });

  test('joins separate lines with their own axes', async () => {
    // These are px, py and pz, so ⟨py|Lz|px⟩ = i.
    const components = await momentOf(3, 'A:pz:z=1,0,0\nf=0,0,0:pz:z=0,1,0\nc=0,0,0:px:z=1,0,0:x=0,0,1');
    expect(components[2].get(1, 0).im).toBeCloseTo(1, 13);
    expect(commutatorError(components)).toBeLessThan(1e-13);
  });

  test.each([
    ['A:sp;py;pz', [-1, 0, 0, 1]],
    ['A:sp2;pz', [-1, 0, 0, 1]],
    ['A:sp3', [-1, 0, 0, 1]],
    ['A:sp3d;dxz;dyz;dx2-y2;dxy', [-2, -1, -1, 0, 0, 0, 1, 1, 2]],
    ['A:sp3d2;dxy;dxz;dyz', [-2, -1, -1, 0, 0, 0, 1, 1, 2]],
    ['A:p\nA:p:r=2', [-1, -1, 0, 0, 1, 1]],
    ['A:p\nA:p:zona=2.5', [-1, -1, 0, 0, 1, 1]],
  ])('of %j spans whole shells', async (lines, spectrum) => {
    const components = await momentOf(spectrum.length, lines);
    expect(commutatorError(components)).toBeLessThan(1e-13);
    expect(maxDifference(hermitianEigensystem(components[0]).values, spectrum)).toBeLessThan(1e-13);
  });
});

describe('on-site S', () => {
  test('along a tilted axis is diagonal along it, and commutes with L', async () => {
    const model = await withProjections(6, 'A:p[2,-1,2]', 'spinors = true');
    const spin = matricesOf(model.spin!.components);
    expect(commutatorError(spin)).toBeLessThan(1e-13);
    expect(
      maxDifference(
        spin.map((component) => component.get(0, 0).re),
        [1 / 3, -1 / 6, 1 / 3],
      ),
    ).toBeLessThan(1e-13);
    const lx = blochMatrix(model.orbital!.components[0], K);
    expect(maxDifference(multiply(lx, spin[1]).data, multiply(spin[1], lx).data)).toBeLessThan(1e-13);
    expect(codesOf(model)).toContain('spin-axis');
  });

  test('follows spins that the projections name, even with different axes for each', async () => {
    const model = await withProjections(6, 'A:p(d)\nA:p:z=1,0,0:x=0,1,0(u)', 'spinors = true');
    const spin = matricesOf(model.spin!.components);
    expect([0, 2, 3].map((i) => spin[2].get(i, i).re)).toEqual([-0.5, -0.5, 0.5]);
    expect(commutatorError(spin)).toBeLessThan(1e-13);
  });
});

describe('projections that give no L', () => {
  test.each([
    [4, 'random\nA:s', /random projections/],
    [4, 'A:p', /3 projections for 4 functions/],
    [5, 'A:s;sp3', /not orthogonal/],
    [3, 'B:p', /x.win:6: no atom is called "B"/],
    [3, 'A:q', /"q" names no orbital/],
    [3, 'A:p:z=1,1,0', /not orthogonal/],
  ])('%i functions with %j leave a note', async (size, lines, reason) => {
    const model = await withProjections(size, lines);
    expect(model.orbital).toBeUndefined();
    expect(noteOf(model, 'no-orbital-moment')).toMatchObject({
      concerns: ['orbital'],
      message: expect.stringMatching(reason),
    });
  });

  test('the option overrides them, and is refused if it is wrong', async () => {
    const model = await withProjections(3, 'random', '', { projections: 'a: p ! a comment' });
    expect(model.basis!.map(({ l }) => l)).toEqual([1, 1, 1]);
    const error = await refusalOf(withProjections(3, 'A:p', '', { projections: 'A:d' }));
    expect(error.message).toMatch(/`projections.*5 functions, but the model has 3/);
  });
});

test('functions off their sites give no L', async () => {
  const model = await withProjections(3, 'A:p', '', {
    centres: [
      [0, 0, 0],
      [3.6, 0, 0],
      [0, 0, 0],
    ],
  });
  expect(noteOf(model, 'no-orbital-moment')!.message).toMatch(/function 2 by 0.60 Å.*`trust/);
  expect(model.orbital).toBeUndefined();
});
