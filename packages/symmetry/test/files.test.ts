import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { BOHR, type Structure } from '@hall/core';
import { findSymmetry, parseStructure, type StructureOptions } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { describe, expect, onTestFinished, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { codesOf, diagonal, fixture, mcifOf, refusalOf, sourcesOf } from './support.js';

const parse = (files: Parameters<typeof sourcesOf>[0], options?: StructureOptions) =>
  parseStructure(sourcesOf(files), options);
const speciesOf = ({ atoms }: Structure) => atoms.map(({ species }) => species);
const expectClose = (actual: unknown, expected: unknown) =>
  expect(maxDifference(actual, expected)).toBeLessThan(1e-12);

const CELL = '2 0 0\n0 4 0\n0 0 8';
const POSCAR = `FeO\n1.0\n${CELL}\nFe O\n1 1\nDirect\n0 0 0\n0.5 0.25 0.125\n`;

describe('POSCAR', () => {
  test.each([
    ['VASP 5', POSCAR],
    ['VASP 4', `Fe O\n1\n${CELL}\n1 1\nd\n0 0 0 Fe\n.5 .25 .125 O`],
    ['a blank comment', POSCAR.replace('FeO', '')],
    ['a blank line above the comment', `\n${POSCAR}`],
    ['the names of potentials', POSCAR.replace('Fe O', 'Fe_pv/3f2a O_s/77b')],
    ['a volume', `x\n-64 ! Å^3\n1 0 0\n0 2 0\n0 0 4\nFe O\n1 1\nCartesian\n0 0 0\n.5 .5 .5`],
    ['three factors', `x\n2 4 8\n1 0 0\n0 1 0\n0 0 1\nFe O\n1 1\nK\n0 0 0\n.5 .25 .125`],
    ['selective dynamics', `x\n1\n${CELL}\nFe O\n1 1\nSelective dynamics\nCart\n0 0 0 F F F\n1 1 1D0 T T F`],
    ['a typographic minus', POSCAR.replace('0.25 ', '2.5e−1 ').replace('\n0 0 0', '\n−0 0 0')],
    ['velocities', `${POSCAR} \n0 0 0\n0 0 0\n`],
    ['gzip, UTF-16 and CRLF', gzipSync(Buffer.from(`\ufeff${POSCAR.replaceAll('\n', '\r\n')}`, 'utf16le'))],
    ['Latin-1', Buffer.from(POSCAR.replace('FeO', 'Wüstit'), 'latin1')],
  ])('is read with %s', async (_, text) => {
    const structure = await parse({ CONTCAR: text });
    expectClose(structure.lattice, diagonal(2, 4, 8));
    expectClose(
      structure.atoms.map(({ position }) => position),
      [
        [0, 0, 0],
        [0.5, 0.25, 0.125],
      ],
    );
    expect(speciesOf(structure)).toEqual(['Fe', 'O']);
  });

  test('keeps unnamed species apart, and joins labels of one element', async () => {
    expect(new Set(speciesOf(await parse({ POSCAR: POSCAR.replace('Fe O\n', '') }))).size).toBe(2);
    const labelled = await parse({ POSCAR: POSCAR.replace('Fe O', 'Fe1 Fe2') });
    expect([speciesOf(labelled), codesOf(labelled)]).toEqual([['Fe', 'Fe'], ['labels-merged']]);
  });

  test.each([
    ['0.25 ', '0.2.5 ', /^POSCAR:10: the position of atom 2 is "0.5 0.2.5 0.125"/],
    ['0.5 0.25 0.125', '0,5 0,25 0,125', /^POSCAR:10: .*point for decimals/],
    ['0.5 0.25 0.125', '1 0 0.001', /^POSCAR:10: atoms 1 \(Fe\) and 2 \(O\) overlap/],
    ['1 1', '1 2', /^POSCAR:10: the file ends before the position of atom 3/],
    ['1 1', '1 0', /^POSCAR:10: there are more positions than the 1 counted/],
    ['1 1', '2', /^POSCAR:7: there are 2 species and 1 counts/],
    ['Direct\n', '', /^POSCAR:8: .*Direct or Cartesian/],
    ['1.0', '0', /^POSCAR:2: the scale factor/],
    ['0 4 0', '4 0 0', /^POSCAR:5: .*no volume/],
  ])('is refused with %j turned into %j', async (from, to, message) => {
    expect(await refusalOf(parse({ POSCAR: POSCAR.replace(from, to) }))).toMatch(message);
  });
});

describe('MAGMOM', () => {
  test.each([
    ['LSORBIT = T\nMAGMOM = 1 2 3 3*0', [1, 2, 3]],
    ['lnoncollinear=.true.; magmom = 1 2 \\\n 3 3*0.0 ! Fe; MAGMOM = 9\n#MAGMOM = 6*1', [1, 2, 3]],
    ['LSORBIT = T\nMAGMOM = "1 2 3\n0 0 0"\nENCUT = 400', [1, 2, 3]],
    ['LSORBIT = T\nMAGMOM = 1 2 3 3*0\nSAXIS = 1 0 0', [3, 2, -1]],
    ['LSORBIT = T\nMAGMOM = 1 2 3 3*0\nSAXIS = 0 2 0', [-2, 3, -1]],
    ['ISPIN = 2\nMAGMOM = 5 0 (Fe, O)\nSAXIS = 3 0 4', [3, 0, 4]],
  ])('is read from %j', async (INCAR, moment) => {
    const structure = await parse({ POSCAR, INCAR });
    expectClose(structure.moments, [moment, [0, 0, 0]]);
    expect(codesOf(structure)).toEqual(['moments-from-incar']);
  });

  test.each([
    ['LSORBIT = T\nMAGMOM = 0 0 1 0 0 -1 300*0', [0, 0, 1, 0, 0, -1]],
    ['LNONCOLLINEAR = T\nMAGMOM = 1 99999999999*0.0', [1, 0, 0, 0, 0, 0]],
    ['ISPIN = 2\nMAGMOM = 1 −1 100*0', [0, 0, 1, 0, 0, -1]],
    ['ISPIN = 2\nMAGMOM = 1 -1 4*0', [0, 0, 1, 0, 0, -1]],
    ['MAGMOM = 0 1 0 0 –1 0 0', [0, 1, 0, 0, -1, 0]],
  ])('may be padded with zeros, as in %j', async (INCAR, moments) => {
    const structure = await parse({ POSCAR, INCAR });
    expectClose(structure.moments!.flat(), moments);
    expect(codesOf(structure)).toContain('magmom-padded');
  });

  test('warns of what it assumes, and the option replaces the INCAR', async () => {
    expect(codesOf(await parse({ POSCAR, INCAR: 'ISPIN = 2' }))).toEqual(['no-moments']);
    expect(codesOf(await parse({ POSCAR, INCAR: 'MAGMOM = 6*1' }))).toContain('moments-unused');
    const collinear = await parse({ POSCAR, INCAR: 'MAGMOM = nonsense' }, { magmom: '2 -1' });
    expect(collinear).toMatchObject({
      moments: [
        [0, 0, 2],
        [0, 0, -1],
      ],
      notes: [{ code: 'moment-direction-assumed' }],
    });
  });

  test.each([
    ['\nMAGMOM = 4*1', /^INCAR:2: MAGMOM has 4 values for 2 atoms. Give 6/],
    ['LSORBIT = T\nMAGMOM = 2 0', /^INCAR:2: MAGMOM has 2 values.*LSORBIT, give 6/],
    ['MAGMOM = 99999999999*1', /^INCAR:1: MAGMOM has 99999999999 values/],
    ['MAGMOM = 1–2 0', /^INCAR:1: MAGMOM holds "1–2"/],
    ['LSORBIT = T\nMAGMOM = 0 0 1 0 0 1 0 0 1', /^INCAR:2: MAGMOM has 9 values/],
    ['ISPIN = 2\nMAGMOM = 1 1 1 0', /^INCAR:2: MAGMOM has 4 values/],
    ['MAGMOM = 2 300*0', /^INCAR:1: MAGMOM has 301 values/],
    ['MAGMOM = 1 2\nMAGMOM = 2 1', /^INCAR:2: MAGMOM has another value on line 1/],
    ['MAGMOM = 1 2\nSAXIS = 0 0 0', /^INCAR:2: SAXIS/],
    ['MAGMOM 1 2', /^INCAR:1: MAGMOM cannot be read/],
  ])('is refused as %j', async (INCAR, message) => {
    expect(await refusalOf(parse({ POSCAR, INCAR }))).toMatch(message);
  });

  test("comes from the INCAR of the POSCAR's name, or else from that of the folder", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'hall structure '));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const files = {
      'a.POSCAR': POSCAR,
      'b.vasp': POSCAR,
      'a.INCAR.gz': gzipSync('MAGMOM = 1 0'),
      INCAR: 'MAGMOM = 2 0',
    };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const momentOf = async (name: string) => (await readStructure(join(folder, name))).moments![0][2];
    expect([await momentOf('a.POSCAR'), await momentOf('b.vasp')]).toEqual([1, 2]);
    expect(await refusalOf(readStructure(join(folder, 'INCAR')))).toMatch(/Name the POSCAR/);
    expect(await refusalOf(readStructure(join(folder, 'none')))).toMatch(/no such file/);
  });
});

describe('CIF', () => {
  const MCIF = readFileSync(fixture('triangles.mcif'), 'utf8');

  test('an mcif is expanded by operations times centrings, with moments along unit axes', async () => {
    const structure = await parse({ 'x.mcif': MCIF });
    expectClose(structure.lattice, [
      [6, 0, 0],
      [-3, Math.sqrt(27), 0],
      [0, 0, 8],
    ]);
    expect(speciesOf(structure).join('')).toBe('MnMnMnMnMnMnHH');
    const y = Math.sqrt(6.75);
    expectClose(structure.moments!.slice(0, 4), [
      [1.5, y, 0],
      [-3, 0, 0],
      [1.5, -y, 0],
      [-1.5, -y, 0],
    ]);
    expectClose(structure.atoms[6].position, [1 / 3, 2 / 3, 0.1]);
    expect((await findSymmetry(structure)).magneticSpaceGroup.type).toBe(4);
  });

  test.each([
    [
      'old tags',
      MCIF.replaceAll('moment.', 'moment_').replaceAll('symop_magn_operation.', 'symop.magn_operation_'),
    ],
    [
      'Cartesian moments',
      MCIF.replaceAll('crystalaxis', 'Cartn').replace('3.00(1) 3.', `1.5 ${Math.sqrt(6.75)}`),
    ],
    [
      'spherical moments',
      MCIF.replace('crystalaxis_x', 'spherical_modulus')
        .replace('crystalaxis_y', 'spherical_polar')
        .replace('crystalaxis_z', 'spherical_azimuthal')
        .replace('3.00(1) 3. 0', '3 90 60'),
    ],
    [
      'faults in other entries',
      MCIF.replace('loop_', "_citation_title it's a 'mess\nloop_ _a _b 1 2 3\nloop_"),
    ],
  ])('is the same with %s', async (_, text) => {
    expectClose((await parse({ renamed: text })).moments, (await parse({ 'x.mcif': MCIF })).moments);
  });

  test.each(['3.00.', '3.0(1).', '3.0(1),', '3.0(15', '3.0(3)(1)', '3.0(1.3)', '3.0(I)'])(
    'reads %s, whose value is certain, with a note',
    async (value) => {
      const structure = await parse({ 'x.mcif': MCIF.replace('3.00(1)', value) });
      expect(structure.moments).toEqual((await parse({ 'x.mcif': MCIF })).moments);
      expect(structure.notes![0].message).toContain(`"${value}" on line 45 as 3.`);
    },
  );

  test.each([...'−–‐'])('takes %s for a minus, in numbers and in operations', async (dash) => {
    const text = MCIF.replace('3.00(1) 3.', '-3.00(1) -3.').replace('0.6667 0.1', '-0.3333 0.1');
    const typeset = text.replace(/-(?=[\dxyz])/g, dash);
    expect(await parse({ 'x.mcif': typeset })).toEqual(await parse({ 'x.mcif': text }));
  });

  test('says so if the atoms have another group than the file states', async () => {
    const notesFor = async (bns: string, magmom?: string) => {
      const text = `${mcifOf(['Fe1 0 0 0 1'], ['Fe1 0 0 2'])}_space_group_magn.number_BNS ${bns}`;
      return (await findSymmetry(await parse({ 'x.mcif': text }, { magmom }))).notes;
    };
    expect([await notesFor('123.345'), await notesFor('1.1', '2 0 0')]).toEqual([[], []]);
    expect(await notesFor('1.1')).toMatchObject([
      { level: 'warning', message: expect.stringMatching(/1\.1.*123\.345/) },
    ]);
  });

  test('refuses a file that ends inside an uncertainty', async () => {
    expect(await refusalOf(parse({ 'x.mcif': mcifOf(['Fe1 0 0 0 1'], ['Fe1 0 0 2.9(1']) }))).toMatch(
      /cut short/,
    );
  });

  test.each([
    ['0 0 −0.137', 'a,b,c', ['incommensurate-vector']],
    ['1/2 [1/2 1/2] ', '2a,2b,2c', []],
    ['1/3 1/3 0', '2a+b,-a+b,c', []],
    ['0.5 0.5 0.5', '2a,2b,2c', []],
    ['0 0 0.137', 'a,b,c', ['incommensurate-vector']],
    ['1/2 0 0', 'a/2+b,2b,c', ['incommensurate-vector']],
  ])('checks k = (%s) against the cell %s', async (k, cell, codes) => {
    const tags = `_parent_space_group.child_transform_Pp_abc '${cell};0,0,0'\nloop_ _parent_propagation_vector.kxkykz\n[${k}]\n`;
    const text = MCIF.replaceAll('_parent_', '_other_').replace(
      '_cell_length_a 6',
      `${tags}_cell_length_a 6`,
    );
    expect((await parse({ 'x.mcif': text })).notes.map(({ code }) => code)).toEqual(codes);
  });

  test('a plain CIF takes its elements from the labels, and moments from the option', async () => {
    const cell =
      ['a 4', 'b 4', 'c 4'].map((text) => `_cell_length_${text}\n`).join('') +
      ['alpha', 'beta', 'gamma'].map((name) => `_cell_angle_${name} 90\n`).join('');
    const sites =
      'loop_ _atom_site_label _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z\nFE1 0 0 0\nOw2 .5 0 0\n';
    const cif = `data_x\n${cell}_symmetry_space_group_name_H-M 'I 1'\n${sites}`;
    const operations = "loop_ _symmetry_equiv_pos_as_xyz\n'X, Y, Z'\n'1/2+x, 0.5+y, z-1/2'\n";
    const structure = await parse({ 'x.cif': cif + operations }, { magmom: '0 0 1 0 0 -1 6*0' });
    expect(speciesOf(structure)).toEqual(['Fe', 'Fe', 'O', 'O']);
    expect([structure.atoms[3].position, structure.moments![1]]).toEqual([
      [0, 0.5, 0.5],
      [0, 0, -1],
    ]);
    expect(await refusalOf(parse({ 'x.cif': cif }))).toMatch(
      /x.cif:8: .*"I 1" but does not list its operations/,
    );
    expect(await refusalOf(parse({ 'x.cif': cif + cif }))).toMatch(/several structures/);
  });

  test.each([
    ...['5..88848(6)', '5.191)', '5.6lS(2)', '3,', '3,1', '3(1).5', '3(1)e2', '2.9–3.1', '?'].map((value) => [
      '3.00(1)',
      value,
      `x.mcif:45: _atom_site_moment.crystalaxis_x is "${value}"`,
    ]),
    [
      '_cell_length_a 6',
      '_cell_modulation_dimension 1\n_cell_length_a 6',
      'x.mcif:13: the structure is incommensurate',
    ],
    [
      '_cell_length_a 6',
      'loop_ _atom_site_moment_Fourier.id 1\n_cell_length_a 6',
      'x.mcif:13: the structure is incommensurate',
    ],
    ['0.1 .', '0.1 1.5', 'x.mcif:38: site "D1" has the occupancy 1.5'],
    ['0.3333 0.6667 0.1', '0 0.2 0', 'x.mcif:38: atoms Mn1_1 and D1 overlap'],
    ['0.3333 0.6667 0.1', '0.3333 0.6667', 'x.mcif:38: the loop of _atom_site_fract_x has 11 values'],
    ['Mn1_1 3.00', 'Mn1 3.00', 'x.mcif:45: the moment of "Mn1" belongs to 0 sites'],
    ['Mn1_1 3.00', 'D1 3.00', 'x.mcif:38: the moment of "D1" is not one that the operations allow'],
    ['-y,x-y,z,+1', '-y,x-q,z,+1', 'x.mcif:22: _space_group_symop_magn_operation.xyz is "-y,x-q,z,+1"'],
    ['2 -y,x-y,z,+1', '', 'do not form a group'],
    ['gamma 120', 'gamma 90', 'x.mcif:22: the operation "-y,x-y,z,+1" does not keep the lengths'],
    ['_cell_length_b 6.', '', '_cell_length_b is missing'],
  ])('is refused with %j turned into %j', async (from, to, message) => {
    expect(await refusalOf(parse({ 'x.mcif': MCIF.replace(from, to) }))).toContain(message);
  });
});

test('a .win file gives its lattice and atoms, each block in its own unit', async () => {
  const cell = `begin unit_cell_cart\nbohr\n${CELL}\nend unit_cell_cart\n`;
  const structure = await parse({ 'x.win': `${cell}begin atoms_cart\nang\nFe ${BOHR} 0 0\nend atoms_cart` });
  expectClose(
    [structure.lattice[0], structure.atoms[0].position],
    [
      [2 * BOHR, 0, 0],
      [0.5, 0, 0],
    ],
  );
  expect(await refusalOf(parse({ 'x.win': cell }))).toMatch(/no atoms/);
  expect(
    await refusalOf(parse({ 'x.win': `${cell}begin atoms_frac\nA 0 0 0\nB 0 1 0\nend atoms_frac` })),
  ).toMatch(/^x.win:9: .*overlap/);
});
