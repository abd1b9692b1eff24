import { BOHR } from '@hall/core';
import { parsePwInput, pwCrystal, readLines } from '@hall/core/formats';
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { hasProgram, maxDifference } from '../../../tools/testing/index.js';

const parse = async (text) =>
  parsePwInput(await readLines({ name: 'pw.in', bytes: new TextEncoder().encode(text) }));
const crystalOf = async (text) => pwCrystal(await parse(text));
const inputOf = (cell, positions = 'crystal\nX 0 0 0', card = '') =>
  `&system nat=1 ntyp=1\n${cell} /\nATOMIC_SPECIES\nX 1 X.UPF\nATOMIC_POSITIONS ${positions}\n${card}`;

test('reads namelists as Fortran does', async () => {
  const { namelists, cards } = await parse(`# a comment
 &CONTROL title = 'a / b ! c, it''s', OutDir="/tmp/x" ! prefix='no' /
 /
&System celldm( 1 )=1.d1,nosym=T, angle1(2) = 10,
   2*20 starting_magnetization=.5
&end
k_points {Automatic} ! the mesh
# 1 1 1 0 0 0
2 2 2 0 0 0`);
  const [control, system] = namelists.values();
  expect(['title', 'outdir', 'prefix'].map((key) => control.string(key))).toEqual([
    "a / b ! c, it's",
    '/tmp/x',
    undefined,
  ]);
  const keys = ['celldm(1)', 'angle1(2)', 'angle1(4)', 'starting_magnetization(1)'];
  expect(keys.map((key) => system.number(key))).toEqual([10, 10, 20, 0.5]);
  expect(system.logical('nosym')).toBe(true);
  expect(cards.get('K_POINTS')).toMatchObject({
    option: 'automatic',
    rows: [{ text: '2 2 2 0 0 0', line: 9 }],
  });
});

test("every ibrav gives the cell of Quantum ESPRESSO's ibrav2cell.x", async (context) => {
  if (!hasProgram('ibrav2cell.x')) context.skip('Quantum ESPRESSO is absent');
  for (const ibrav of [1, 2, 3, -3, 4, 5, -5, 6, 7, 8, 9, -9, 91, 10, 11, 12, -12, 13, -13, 14]) {
    const cell = `ibrav=${ibrav} celldm=5,1.2,1.7,0.1,0.2,0.3`;
    const output = execFileSync('ibrav2cell.x', {
      input: `&system ${cell} angle=0,0,0 /\n`,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    const expected = output
      .split(/\(bohr\):?/)[1]
      .trim()
      .split(/\s+/, 9)
      .map((x) => BOHR * Number(x));
    expect(maxDifference((await crystalOf(inputOf(cell))).lattice.flat(), expected), cell).toBeLessThan(1e-7);
  }
});

test('A, B, C and the cosines are lengths and angles', async () => {
  const { lattice } = await crystalOf(inputOf('ibrav=14 A=2 B=3 C=4 cosAB=0.1 cosAC=0.2 cosBC=0.3'));
  const metric = lattice.map((u) => lattice.map((v) => u[0] * v[0] + u[1] * v[1] + u[2] * v[2]));
  expect(maxDifference(metric.flat(), [4, 0.6, 1.6, 0.6, 9, 3.6, 1.6, 3.6, 16])).toBeLessThan(1e-12);
});

test.for([
  ['A=2', 'alat', 1, '(alat)\nX 0.5 0.5 0.5', 2],
  ['celldm(1)=2', '', 1, '\nX 0.5 0.5 0.5', 2 * BOHR],
  ['', 'angstrom', 2, 'alat\nX 1/2 1/2 1/2 0 0 1', 2],
  ['', 'bohr', 2, 'bohr\nX 1 1 1', 2 * BOHR],
  ['', '', 2, `angstrom\nX ${BOHR} ${BOHR} ${BOHR}`, 2 * BOHR],
])('units %#', async ([size, unit, x, positions, a]) => {
  const card = `CELL_PARAMETERS ${unit}\n${x} 0 0\n0 ${2 * x} 0\n0 0 ${4 * x}`;
  const { lattice, atoms } = await crystalOf(inputOf(`ibrav=0 ${size}`, positions, card));
  expect(lattice[0][0]).toBeCloseTo(a, 12);
  expect(maxDifference(atoms[0].position, [1 / 2, 1 / 4, 1 / 8])).toBeLessThan(1e-12);
});

test.for([
  [inputOf('ibrav=1 A=1/2'), /pw.in:2: text follows/],
  [inputOf("ibrav=1 title='open"), /pw.in:2: .* does not belong/],
  [inputOf('ibrav=1 A=1').replace('/', ''), /pw.in:1: &system does not end/],
  [inputOf('ibrav=1 A=x'), /pw.in:2: a is "x"/],
  [inputOf('ibrav=1 A=3,2'), /pw.in:2: a has several values/],
  [inputOf('ibrav=15 A=1'), /no ibrav = 15/],
  [inputOf('ibrav=4 A=1'), /span no volume/],
  [inputOf('ibrav=0'), /no CELL_PARAMETERS/],
  [inputOf('ibrav=1 A=1', 'crystal\nY 0 0 0'), /pw.in:6: there is no species "Y"/],
  [inputOf('ibrav=1 A=1', 'crystal\nX 0 0 0\nX 1 1 1'), /2 rows instead of 1/],
  [inputOf('ibrav=1 A=1', 'crystal_sg\nX 0 0 0'), /"crystal_sg" cannot be used/],
])('refusal %#', async ([text, message]) => {
  await expect(crystalOf(text)).rejects.toThrow(message);
});
