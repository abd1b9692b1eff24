import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { determinant, type Mat3, type Vec3 } from '@hall/core';
import { parseAlamode, parseAnharmonicModel, phononFrequencies, type PhononModel } from '@hall/phonon';
import { readAnharmonicModel } from '@hall/phonon/node';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  alamodeXml,
  correctionText,
  CUBE_OF_FACE_CENTRED,
  DOUBLED,
  FACE_CENTRED,
  SIMPLE,
  SODIUM,
  sourceOf,
  structureFactor,
  WAVENUMBERS,
} from './alamode-support.js';
import { scratchFolder } from './files-support.js';

const Q: Vec3 = [0.1, 0.17, 0.32];
const TEXT = alamodeXml(SIMPLE, DOUBLED, 1.5, 20);
const XML = sourceOf('Na.xml', TEXT);
const CORRECTION = sourceOf('Na.scph_dfc2', correctionText([0, 100, 300]));
const BORN = '2 0 0\n0 2 0\n0 0 2\n0 0 0\n0 0 0\n0 0 0\n';

const rows = (...numbers: number[]) => [0, 3, 6].map((at) => numbers.slice(at, at + 3)) as unknown as Mat3;
const branches = (model: PhononModel) => phononFrequencies(model, [Q]).value[0];
const exact = (lattice: Mat3, springs: number[], mass = SODIUM) =>
  springs.map((k) => WAVENUMBERS * Math.sqrt((k * structureFactor(lattice, Q)) / mass));
const lineOf = (text: string, part: string) => text.slice(0, text.indexOf(part)).split('\n').length;

test.each([
  ['simple cubic', SIMPLE, DOUBLED],
  ['face-centred', FACE_CENTRED, CUBE_OF_FACE_CENTRED],
  ['face-centred, from its primitive cell', FACE_CENTRED, rows(3, 0, 0, 0, 3, 0, 0, 0, 3)],
  ['body-centred', rows(-2, 2, 2, 2, -2, 2, 2, 2, -2), rows(0, 2, 2, 2, 0, 2, 2, 2, 0)],
  ['hexagonal', rows(3, 0, 0, -1.5, Math.sqrt(6.75), 0, 0, 0, 3), rows(3, 0, 0, 0, 3, 0, 0, 0, 2)],
])('finds the usual primitive cell and the exact dispersion: %s', async (_, lattice, supercell) => {
  const model = await parseAlamode(sourceOf('Na.xml', alamodeXml(lattice, supercell, 1.5)));
  expect(maxDifference(model.lattice, lattice)).toBeLessThan(1e-12);
  expect(model.supercell).toEqual(supercell);
  expect(maxDifference(branches(model), exact(lattice, [1.5, 1.5, 1.5]))).toBeLessThan(1e-5);
});

test('finds the shortest, right-handed cell of an oblique supercell', async () => {
  const model = await parseAlamode(
    sourceOf('Na.xml', alamodeXml(SIMPLE, rows(2, 1, 0, -1, 2, 0, 1, 0, 3), 1.5)),
  );
  expect(determinant(model.lattice)).toBeCloseTo(27, 9);
  expect(maxDifference(branches(model), exact(SIMPLE, [1.5, 1.5, 1.5]))).toBeLessThan(1e-5);
});

test('reads the same from gzip, UTF-16, CRLF, one line, comments and chunks of any size', async () => {
  const padded = TEXT.replaceAll('<FC4', `${' '.repeat(3000)}<!-- x --><FC4`);
  const sources = [
    { name: 'Na.xml', bytes: gzipSync(TEXT) },
    { name: 'Na.xml', bytes: Buffer.from(`\ufeff${TEXT}`, 'utf16le') },
    sourceOf('Na.xml', `\ufeff${TEXT.replaceAll('\n', '\r\n')}`),
    sourceOf('Na.xml', TEXT.replace(/\n */g, '').replaceAll('"', "'")),
    {
      name: 'Na.xml',
      async *stream() {
        for (let at = 0; at < padded.length; at += 37) yield Buffer.from(padded.slice(at, at + 37));
      },
    },
  ];
  const plain = await parseAnharmonicModel(XML);
  expect(plain.quartic.values).toHaveLength(19);
  expect(plain.quartic.values[0]).toBeCloseTo(6 * 20, 10);
  for (const source of sources) expect(await parseAnharmonicModel(source)).toEqual(plain);
});

test('takes isotopes, and adds a correction that is in another basis', async () => {
  const heavy = await parseAlamode(XML, { masses: { Na: 24 } });
  expect(maxDifference(branches(heavy), exact(SIMPLE, [1.5, 1.5, 1.5], 24))).toBeLessThan(1e-5);
  const warm = await parseAlamode([CORRECTION, sourceOf('BORN', BORN), XML], { temperature: 300 });
  expect(warm).toMatchObject({ temperature: 300, born: { dielectric: rows(2, 0, 0, 0, 2, 0, 0, 0, 2) } });
  expect(maxDifference(branches(warm), exact(SIMPLE, [1.5, 1.5, 1.8]))).toBeLessThan(1e-5);
});

test('finds BORN beside the file, unless it is told of another or of none', async () => {
  const folder = scratchFolder();
  const files = { 'Na.xml.gz': gzipSync(TEXT), BORN, other: BORN.replaceAll('2', '5') };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const dielectricWith = async (born?: string | false) =>
    (await readAnharmonicModel(join(folder, 'Na.xml.gz'), { born })).harmonic.born?.dielectric[0][0];
  expect(await dielectricWith()).toBe(2);
  expect(await dielectricWith(join(folder, 'other'))).toBe(5);
  expect(await dielectricWith(false)).toBeUndefined();
});

test.each([
  [[XML, CORRECTION], { temperature: 200 }, /Na.scph_dfc2: there is no 200 K block.*0, 100, 300 K/],
  [[XML, CORRECTION], { temperature: 0 }, /0 K block even if it has not converged.*self-consistent/],
  [[XML, CORRECTION], {}, /needs a temperature.*0, 100, 300 K/],
  [[XML], { temperature: 300 }, /no temperature.*scph_dfc2/],
  [[XML], { mass: { Na: 24 } }, /no option "mass"/],
  [[XML], { masses: { K: 39 } }, /"K"/],
  [[CORRECTION], { temperature: 300 }, /XML file is missing/],
  [[XML, sourceOf('other.xml', TEXT)], {}, /Na.xml and other.xml/],
  [[XML, sourceOf('big', correctionText([300], 3.01))], { temperature: 300 }, /big:3: .*lattice.*Na.xml/],
  [[XML, sourceOf('K', correctionText([300]).replace('Na', 'K'))], { temperature: 300 }, /K:6: .*Na.xml/],
  [
    [XML, sourceOf('cut', correctionText([100, 300]).replace(/.*\n$/, ''))],
    { temperature: 300 },
    /lacks rows/,
  ],
  [[XML, sourceOf('BORN', `${BORN}1 0 0\n0 1 0\n0 0 1\n`)], {}, /BORN: there are 27 numbers.*Na.xml/],
  [
    [XML, sourceOf('cut', correctionText([300]).replace(/.*\n$/, ''))],
    { temperature: 300 },
    /cut:7: .*lacks rows/,
  ],
  [[XML, sourceOf('BORN', `14.4\n${BORN}`)], {}, /BORN:1: .*ALAMODE's form/],
  [[sourceOf('vasprun.xml', '<?xml version="1.0"?>\n<modeling>\n</modeling>\n')], {}, /no force constants/],
])('refuses files and options that do not fit (%#)', async (sources, options, message) => {
  await expect(parseAlamode(sources, options)).rejects.toThrow(message);
});

test.each([
  ['<FC2 pair1="1 2" pair2="1 2 1">', '<FC2 pair1="1 2" pair2="9 2 1">', /is 9, not from 1 to 8/],
  ['<FC2 pair1="1 2" pair2="1 2 1">', '<FC2 pair1="1 2" pair2="1 2 1">nan', /not an entry of <HARMONIC>/],
  ['pair2="1 1 1" pair3="1 1 1" pair4="1 1 1"', 'pair2="2 1 1" pair3="1 1 1" pair4="1 1 1"', /ascending/],
  ['<NumberOfAtoms>8', '<NumberOfAtoms>9', /8 atoms are listed/],
  ['<map tran="3" atom="1">3', '<map tran="3" atom="1">2', /repeats/],
  ['index="8" element="Na"> 0.5', 'index="8" element="Na"> 0.52', /no translation/],
  ['<Periodicity>1 1 1', '<Periodicity>0 0 0', /periodicity/],
])('names the line of a damaged entry: %s → %s', async (part, damaged, problem) => {
  await expect(parseAnharmonicModel(sourceOf('Na.xml', TEXT.replace(part, damaged)))).rejects.toMatchObject({
    file: 'Na.xml',
    line: lineOf(TEXT, part),
    problem: expect.stringMatching(problem),
  });
});

test('refuses a file that is cut short or has lost an entry, but reads no further than it must', async () => {
  const cutAt = (part: string) => sourceOf('Na.xml', TEXT.slice(0, TEXT.lastIndexOf(part)));
  for (const part of ['</Position>', '</FC2>', '<FC3', '<FC4', '</FC4>', '</ANHARM4>'])
    await expect(parseAnharmonicModel(cutAt(part))).rejects.toThrow(/cut short/);
  expect(await parseAlamode(cutAt('<FC3'))).toEqual(await parseAlamode(XML));
  const lacking = sourceOf('Na.xml', TEXT.replace(/<FC2 pair1="1 1" pair2="2.*/, ''));
  await expect(parseAlamode(lacking)).rejects.toThrow(/sum rules/);
});

test('refuses an anharmonic model without quartic constants, or with a correction', async () => {
  const cubic = sourceOf('Na.xml', alamodeXml(SIMPLE, DOUBLED, 1.5));
  await expect(parseAnharmonicModel(cubic)).rejects.toThrow(/no quartic.*NORDER = 3/);
  await expect(parseAnharmonicModel([XML, CORRECTION])).rejects.toThrow(/count twice/);
});
