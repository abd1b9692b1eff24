import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { forEachTerm } from '@hall/core';
import { parsePhononModel, type PhononFileOptions, type PhononModel } from '@hall/phonon';
import { readPhononModel } from '@hall/phonon/node';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { BORN, CONSTANTS, constants, FILES, SETS, YAML } from './file-samples.js';
import { codesOf, frequenciesAt, scratchFolder, sourceOf } from './files-support.js';

const parse = (files: Record<string, string | undefined>, options?: PhononFileOptions) =>
  parsePhononModel(
    Object.entries(files).flatMap(([name, text]) => (text ? [sourceOf(name, text)] : [])),
    options,
  );

/** At the zone boundary each sublattice has ω² = 2k/M. */
function expectChain(model: PhononModel, boron = 10.811): void {
  const exact = [14.0067, boron].flatMap((mass) => Array(3).fill(521.4709 * Math.sqrt(2 / mass)));
  expect(maxDifference(frequenciesAt(model, [{ q: [0.5, 0, 0] }], 'none')[0], exact)).toBeLessThan(1e-3);
}

test('files are told by their content, whatever their names and order', async () => {
  const model = await parse({ a: BORN, b: SETS.replaceAll('\n', '\r\n'), c: YAML });
  expectChain(model);
  expect(model.born?.charges.map((charge) => charge[0][0])).toEqual([
    expect.closeTo(1.0005, 9),
    expect.closeTo(-1.0005, 9),
  ]);
  expect(codesOf(model)).toEqual(['born-neutralised']);
  expectChain(await parse({ a: CONSTANTS, b: YAML }, { masses: { B: 10.013 } }), 10.013);
});

test('any file of a folder finds the others, gzipped or not, and a named one goes first', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'phonopy_disp.yaml.gz'), gzipSync(YAML));
  writeFileSync(join(folder, 'FORCE_SETS.gz'), gzipSync(SETS));
  writeFileSync(join(folder, 'FORCE_CONSTANTS'), constants({ 1: [8, 0, -4, -4], 3: [-4, -4, 8, 0] }));
  writeFileSync(join(folder, 'vasprun.xml'), '<?xml version="1.0"?>\n<modeling>\n');
  expect(codesOf(await readPhononModel(folder))).toEqual(['files-found', 'file-not-used', 'no-born-charges']);
  writeFileSync(join(folder, 'BORN'), BORN);
  for (const name of ['', 'BORN', 'FORCE_CONSTANTS', 'phonopy_disp.yaml.gz']) {
    const model = await readPhononModel(join(folder, name), { masses: { B: 40, N: 4 * 14.0067 } });
    expectChain(model, 10);
    expect(model.born?.dielectric[2][2]).toBeCloseTo(4, 12);
  }
  expectChain(await readPhononModel(join(folder, 'FORCE_SETS.gz')));
  expect((await readPhononModel(folder, { born: false })).born).toBeUndefined();
  const born = sourceOf('other', BORN.replace('0 4', '0 7'));
  expect((await readPhononModel(folder, { born })).born?.dielectric[2][2]).toBeCloseTo(7, 12);
  await expect(readPhononModel(join(folder, 'absent'))).rejects.toThrow(/no such file/);
  await expect(readPhononModel(scratchFolder())).rejects.toThrow(/no file in this folder/);
});

test("a sheet's atoms are gathered on one side of the vacuum", async () => {
  const model = await parse(FILES, { sheet: true });
  expectChain(model);
  expect(model.dimensions).toBe(2);
  expect(model.atoms[0].position[2] - model.atoms[1].position[2]).toBeCloseTo(0.04, 12);
  forEachTerm(model.forceConstants, (shift) => expect(shift[2]).toBe(0));
  expect(() => frequenciesAt(model, [{ q: [0.1, 0, 0] }])).toThrow(/sheet is polar.*`nac: none/);
});

const yaml = (from: string | RegExp, to: string) => ({ 'phonopy_disp.yaml': YAML.replace(from, to) });
const instead = (text: string) => ({ FORCE_SETS: undefined, FORCE_CONSTANTS: text });

test.for([
  [{ FORCE_SETS: SETS.replace('4', '8') }, /FORCE_SETS:1: the supercell has 8 atoms, but 4 in phonopy_disp/],
  [
    { FORCE_SETS: SETS.replace('0.01 0.01', '0.02 0.01') },
    /FORCE_SETS: .*not as long as those of phonopy_disp/,
  ],
  [{ FORCE_SETS: SETS.replace('4\n2', '4\n3') }, /FORCE_SETS:\d+: the file ends before displacement 3/],
  [{ FORCE_SETS: SETS.replace('4\n2', '4\n1').replace(/\n3\n[^]*/, '') }, /do not move atom 3/],
  [{ FORCE_SETS: '0 0 0 1 1 1\n'.repeat(4) }, /not determined by 0/],
  [{ FORCE_SETS: undefined }, /Add FORCE_SETS or FORCE_CONSTANTS/],
  [instead(constants({ 1: [2, 0, -1, -1], 2: [0, 2, -1, -1] })), /no row for atom 3/],
  [
    instead(constants({ 1: [2, -1, 0, -1], 3: [0, -1, 2, -1] })),
    /FORCE_CONSTANTS: .*symmetry of phonopy_disp/,
  ],
  [instead(CONSTANTS.replace('2 3\n', '2 4\n')), /FORCE_CONSTANTS:10: the block 2 4/],
  [{ BORN: `${BORN}1 0 0 0 1 0 0 0 1\n` }, /BORN: there are 3 Born tensors, but the cell of phonopy_disp/],
  [{ BORN: BORN.replace('1.001 0', '1.001 0.5') }, /BORN: the tensors break the symmetry/],
  [{ BORN: BORN.replace('1.001', '-1') }, /not neutral/],
  [{ BORN: BORN.replace('0 4', '0 -4') }, /not positive/],
  [{ BORN: BORN.replace('14.4\n', '') }, /BORN:1: the first line holds a tensor/],
  [{ BORN: BORN.replace('14.4', '2') }, /BORN: the unit factor .* phonopy_disp/],
  [yaml('vasp', 'other'), /units of the calculator "other"/],
  [yaml('[6, 0, 0]', '[6.5, 0, 0]'), /lattices differ/],
  [yaml(/symbol: B/g, 'symbol: B\n    weight: 0.5'), /share a site, each with a weight/],
  [yaml('0.75', '0.25'), /do not fill/],
  [yaml('[ 0.5, 0, 0.98 ]', '[ 0.5, 0 ]'), /"unit_cell: points: entry 2: coordinates" is incomplete/],
  [yaml(/\]\n$/, ''), /phonopy_disp.yaml:\d+: this is not valid YAML/],
  [{ 'phonopy_disp.yaml': undefined }, /no file gives the crystal/],
  [{ 'phonopy.yaml': YAML }, /phonopy_disp.yaml and phonopy.yaml each give a crystal/],
  [{ POSCAR: 'BN\n1.0\n' }, /POSCAR: this is no known file/],
  [{ 'force_constants.hdf5': 'HDF' }, /force_constants.hdf5: this is no HDF5 file/],
  [{ FORCE_SETS: '0 0 1 1 1 1\n'.repeat(5) }, /FORCE_SETS:5: the 5 lines .* no whole snapshots/],
  [{ FORCE_SETS: '0 0 1 0 0 0\n'.repeat(4) }, /snapshot 1 has no forces/],
  [instead(constants({ 1: [2, 0, -1, -1], 3: [1, 1, 2, 0] })), /action and reaction differ/],
  [{ 'x.xml': '<?xml version="1.0"?>\n<Root>\n' }, /ESPRESSO's XML is not read/],
] as const)('files that are damaged or disagree are refused (%#)', async ([change, message]) => {
  await expect(parse({ ...FILES, ...change })).rejects.toThrow(message);
});

test.for([
  [{ sumrule: 'none' }, /no option "sumrule"/],
  [{ sumRule: 'no' }, /crystal, simple or none/],
  [{ masses: { O: 18 } }, /masses names "O"/],
  [{ masses: { B: -1 } }, /mass of B is -1/],
  [{ temperature: 300 }, /have no temperature/],
] as const)('the options %j are refused', async ([options, message]) => {
  await expect(parse(FILES, options as PhononFileOptions)).rejects.toThrow(message);
});

test("ALAMODE's XML goes to its reader, with the BORN beside it", async (context) => {
  needReferenceData(context);
  const model = await readPhononModel(referencePath('phonon/SrTiO3/STO222.xml'));
  expect(model.born?.charges).toHaveLength(5);
  await expect(readPhononModel(referencePath('phonon/SrTiO3'))).rejects.toThrow(/each give a crystal/);
});
