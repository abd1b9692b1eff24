// A _hr.dat file takes its lattice from the structure of the DFT run.
import { readFileSync } from 'node:fs';
import { toCartesian } from '@hall/core';
import { buildModel, parseModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { refusalOf, sourcesOf, wannierText } from './support.js';
import { folderOf } from './wanniertools-files.js';

const [POSCAR, centres, hr] = ['POSCAR', 'wannier90_centres.xyz', 'wannier90_hr.dat'].map((name) =>
  readFileSync(new URL(`fixtures/hr-with-poscar/${name}`, import.meta.url), 'utf8'),
);
const SEED = { 'x_hr.dat': hr, 'x_centres.xyz': centres };
const LATTICE = [
  [2.5, 0, 0],
  [1.25, 2.16506351, 0],
  [0, 0, 14.3],
] as const;
const STRAINED = POSCAR.replace('\n1.0\n', '\n1.02\n');
const PW = `&control\n/\n&system\nibrav=0, nat=2, ntyp=2\n/\nATOMIC_SPECIES\nB 1 B.upf\nN 1 N.upf
CELL_PARAMETERS angstrom\n${LATTICE.map((row) => row.join(' ')).join('\n')}
ATOMIC_POSITIONS crystal\nB 0.33333333 0.33333333 0\nN 0.66666667 0.66666667 0\n`;
const ONE_SPIN = { spinDegeneracy: 1 } as const;

test.for([
  ['a POSCAR before a CONTCAR', { POSCAR, CONTCAR: STRAINED }],
  ['a CONTCAR', { CONTCAR: POSCAR }],
  ["pw.x's input", { 'scf.in': PW, 'pw2wan.in': '&inputpp\n/\n' }],
  ['a POSCAR beside a .win file without one', { POSCAR, 'x.win': 'num_wann = 2\n' }],
])('the lattice is that of %s', async ([, files]) => {
  const model = await readModel(folderOf({ ...SEED, ...files }), ONE_SPIN);
  expect(maxDifference(model.lattice.flat(), LATTICE.flat())).toBeLessThan(1e-9);
  expect(model.atoms!.map(({ species }) => species)).toEqual(['B', 'N']);
});

test("projections may name the structure's atoms", async () => {
  const options = { ...ONE_SPIN, spinOrder: 'none', projections: 'B: pz\nN: pz' } as const;
  const model = await parseModel(sourcesOf({ 'x_hr.dat': hr, POSCAR }), options);
  const sites = [1 / 3, 2 / 3].flatMap((x) => toCartesian([x, x, 0], LATTICE));
  expect(maxDifference(model.centres.flat(), sites)).toBeLessThan(1e-7);
});

test.for([
  [{ POSCAR: STRAINED }, /x_centres.xyz:5: this atom is not in POSCAR/],
  [{ 'scf.in': PW, 'nscf.in': PW.replace('14.3', '15') }, /its lattice is not that of scf.in/],
  [{}, /holds no lattice. Supply .* the POSCAR/],
] as const)('a structure of another run, or none, is refused (%#)', async ([files, message]) => {
  expect((await refusalOf(parseModel(sourcesOf({ ...SEED, ...files }), ONE_SPIN))).message).toMatch(message);
});

test("a lattice of another shape than that of Wannier90's cells is refused", async () => {
  // The Wigner-Seitz cells of a triangular lattice for a mesh of 2 × 2 points.
  const hoppings = [
    [1, 0, 0],
    [0, 1, 0],
    [1, -1, 0],
  ].map((cell) => ({ row: 0, column: 0, cell, value: -1 }));
  const text = wannierText(
    buildModel({ lattice: LATTICE, orbitals: [{ position: [0, 0, 0] }], hoppings }),
    [2, 2, 1],
  );
  const read = (structure: string) =>
    parseModel(sourcesOf({ 'x_hr.dat': text.hr, 'x_centres.xyz': text.centres, POSCAR: structure }));
  expect((await read(POSCAR)).lattice).toEqual(LATTICE);
  expect((await refusalOf(read(POSCAR.replace('\n1.25', '\n-1.25')))).message).toMatch(
    /those of another lattice/,
  );
});
