// The kinds of phonopy's files: calculators, labels, HDF5, packed files, and folders without a yaml.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOHR } from '@hall/core';
import { parsePhononModel, phononFrequencies, type PhononModel } from '@hall/phonon';
import { readPhononModel } from '@hall/phonon/node';
import * as bz2 from 'compress-utils/bz2';
import * as xz from 'compress-utils/xz';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import {
  BORN,
  CHAIN,
  chainHdf5,
  constants,
  CONSTANTS,
  DISP_YAML,
  POSCAR,
  RANDOM_SETS,
  RANDOM_YAML,
  SETS,
  SPOSCAR,
  YAML,
} from './file-samples.js';
import { codesOf, scratchFolder, sourceOf } from './files-support.js';

type Files = Record<string, string | Uint8Array>;

const HARTREE = 27.211386;

const parse = (files: Files) =>
  parsePhononModel(Object.entries(files).map(([name, content]) => sourceOf(name, content)));

function folderOf(files: Files): string {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** At the edge of the zone each sublattice of the chain swings alone, between two springs of `stiffness` eV/Å². */
function expectChain(model: PhononModel, stiffness = 1): void {
  const exact = [14.0067, 10.811].flatMap((mass) =>
    Array(3).fill(521.4709 * Math.sqrt((2 * stiffness) / mass)),
  );
  const [found] = phononFrequencies(model, [[0.5, 0, 0]], { nac: 'none' }).value;
  expect(maxDifference(found, exact)).toBeLessThan(1e-5 * exact[0]);
}

// From phonopy 4.8.1, in cm⁻¹.
test.for([
  ['lammps', [26.762, 59.964, 73.467, 143.222, 149.38, 158.726]],
  ['labels', [33.106, 78.11, 108.765, 118.913, 140.957, 157.715]],
  [
    'no-yaml/FORCE_CONSTANTS.gz',
    [
      170.7, 177.964, 217.718, 278.786, 292.831, 316.183, 458.38, 470.633, 490.771, 492.233, 516.582, 534.69,
      663.516, 692.004, 716.733,
    ],
  ],
] as const)("%s has phonopy's frequencies", async ([path, expected]) => {
  const model = await readPhononModel(join(import.meta.dirname, 'fixtures', path));
  expect(maxDifference(phononFrequencies(model, [[0.1, 0.2, 0.3]]).value[0], expected)).toBeLessThan(2e-3);
});

test('a BORN file too may ignore labels', async () => {
  const born = sourceOf('BORN', 'default\n2 0 0 0 2 0 0 0 2\n0 0 0 0 0 0 0 0 0\n');
  const model = await readPhononModel(join(import.meta.dirname, 'fixtures/labels'), { born });
  expect(model.atoms.map(({ species }) => species)).toEqual(['Fe1', 'Fe2']);
  expect(model.born?.charges).toHaveLength(2);
});

test.for([
  ['vasp aims castep crystal lammps pwmat', 1, 1],
  ['abinit siesta abacus', BOHR, 1 / BOHR],
  ['qe qlm', BOHR, HARTREE / 2 / BOHR ** 2],
  ['wien2k', BOHR, HARTREE / 2000 / BOHR ** 2],
  ['elk dftbp turbomole fleur exciting octopus', BOHR, HARTREE / BOHR ** 2],
  ['cp2k', 1, HARTREE / BOHR],
] as const)('the units of %s', async ([names, length, stiffness]) => {
  for (const name of names.split(' ')) {
    const model = await parse({ yaml: YAML.replace('vasp', name), SETS });
    expect(model.lattice[0][0]).toBeCloseTo(3 * length, 9);
    expectChain(model, stiffness);
  }
});

test('a Born factor of 14.4 is in eV Å for calculators in Hartree units, and refused for others', async () => {
  const read = (name: string, factor: string) =>
    parse({ yaml: YAML.replace('vasp', name), SETS, BORN: BORN.replace('14.4', factor) });
  for (const [name, own] of [
    ['dftbp', '1'],
    ['cp2k', '0.28003'],
  ]) {
    const [wrong, right] = [await read(name, '14.399652'), await read(name, own)];
    expect(wrong.born!.coulomb).toBeCloseTo(HARTREE * BOHR, 3);
    expect(right.born!.coulomb).toBeCloseTo(HARTREE * BOHR, 3);
    expect([wrong, right].map((model) => codesOf(model).includes('born-factor-converted'))).toEqual([
      true,
      false,
    ]);
  }
  await expect(read('qe', '14.4')).rejects.toThrow(/unit factor/);
  await expect(read('elk', '2')).rejects.toThrow(/unit factor/);
});

test('HDF5 files are read full or compact, in their own unit, and under any name', async () => {
  const read = async (...args: Parameters<typeof chainHdf5>) =>
    parse({ YAML, any: await chainHdf5(...args) });
  expectChain(await read([0, 1, 2, 3]));
  expectChain(await read([0, 2]));
  expectChain(await read([3, 1], { p2s_map: BigInt64Array.of(3n, 1n) }));
  expectChain(await read([0, 2], { physical_unit: ['hartree/au^2'] }, BOHR ** 2 / HARTREE));
  await expect(read([0, 2], { physical_unit: ['N/m'] })).rejects.toThrow(/the unit "N\/m" is not known/);
  await expect(read([0, 1, 2])).rejects.toThrow(/3 rows of force constants for 2 atoms/);
  await expect(read([0, 2], { p2s_map: [0, 9] })).rejects.toThrow(/no row for atom 3/);
  await expect(parse({ POSCAR, any: await chainHdf5([0, 2]) })).rejects.toThrow(
    /shape 2×4×3×3, .* has 2 atoms/,
  );
});

test('a folder is found with its files packed, and with a yaml of another name', async () => {
  const packed = {
    'phonopy_chain.yaml.xz': await xz.compress(Buffer.from(YAML)),
    'FORCE_SETS.bz2': await bz2.compress(Buffer.from(RANDOM_SETS)),
    'BORN.xz': await xz.compress(Buffer.from(BORN)),
  };
  const model = await readPhononModel(folderOf(packed));
  expectChain(model);
  expect(model.born).toBeDefined();
  const hdf5 = await xz.compress(await chainHdf5([0, 2], {}, 4));
  expectChain(await readPhononModel(folderOf({ ...packed, 'force_constants.hdf5.xz': hdf5 })), 4);
  expectChain(await parse({ RANDOM_YAML }));
});

test.for([
  { POSCAR, SPOSCAR, FORCE_SETS: SETS },
  { POSCAR, SPOSCAR, FORCE_SETS: RANDOM_SETS },
  { POSCAR, 'disp.yaml': DISP_YAML, FORCE_SETS: SETS },
  { 'POSCAR-unitcell': POSCAR, POSCAR: SPOSCAR, FORCE_CONSTANTS: CONSTANTS },
])('without a yaml, any file of a folder finds the cells (%#)', async (files) => {
  const folder = folderOf(files);
  for (const name of ['', ...Object.keys(files)]) expectChain(await readPhononModel(join(folder, name)));
  expectChain(await parse(files));
});

test('a supercell that is missing, or of unknown units, is asked for', async () => {
  for (const forces of [SETS, RANDOM_SETS]) {
    await expect(parse({ POSCAR, forces })).rejects.toThrow(/Add the SPOSCAR or phonopy_disp.yaml/);
  }
  const folder = folderOf({ 'disp.yaml': DISP_YAML, FORCE_SETS: SETS });
  await expect(readPhononModel(folder)).rejects.toThrow(/no file in this folder gives the crystal/);
});

test('compact force constants of a smaller primitive cell are repeated over the cell', async () => {
  const atGamma = async (rows: Record<number, number[]>) =>
    phononFrequencies(await parse({ SPOSCAR, rows: constants(rows) }), [[0.2, 0, 0]]).value;
  const full = await atGamma(Object.fromEntries(CHAIN.map((row, atom) => [atom + 1, row])));
  expect(maxDifference(await atGamma({ 2: CHAIN[1], 3: CHAIN[2] }), full)).toBeLessThan(1e-9);
});

test('the forces on the constituents of a mixed site are summed', async () => {
  const yaml = YAML.replaceAll(
    'symbol: B',
    'symbol: BC\n    mixture: [[B, 0.75], [C, 0.25]]\n    mass: 10.811',
  );
  const set = (atom: number, [a, b, ...rest]: number[]) =>
    `${atom}\n${[-1, 0.75 * a, 0.75 * b, 0.25 * a, 0.25 * b, ...rest].map((k) => `${-0.01 * k} `.repeat(3)).join('\n')}\n`;
  expectChain(await parse({ yaml, sets: `6\n2\n${set(1, CHAIN[0])}${set(3, CHAIN[2])}` }));
});

test("displacements in other directions than the yaml's are read, if they fit its symmetry", async () => {
  const yaml = YAML.replaceAll('[0.01, 0.01, 0.01]', '[0.01, -0.01, 0.01]');
  expectChain(await parse({ yaml, SETS }));
  const lopsided = SETS.replace('0.01 0.01 0.01\n\n3', '0.013 0.013 0.013\n\n3');
  await parse({ YAML, lopsided });
  await expect(parse({ yaml, lopsided })).rejects.toThrow(/miss [\d.]+% of the forces/);
});

test('images that are almost equally near give a model error that reaches the choice of the nearest', async () => {
  // The second atom lies near the middle of a cell that is not repeated along z, but no mirror is near.
  const frequenciesAt = async (height: number) => {
    const lattice = [
      [3, 0.4, 0],
      [0, 3.3, 0],
      [0, 0, 3.4],
    ] as const;
    const cell = (z: number) =>
      `cell\n1\n${lattice.map((row) => row.join(' ')).join('\n')}\nB N O\n1 1 1\nDirect\n0 0 0\n0.1 0.2 ${z}\n0.4 0.3 0.2\n`;
    const rows = constants({ 1: [2, -1, -1], 2: [-1, 2, -1], 3: [-1, -1, 2] }).replace('3 4', '3 3');
    return phononFrequencies(await parse({ POSCAR: cell(height), rows }), [[0.1, 0.2, 0.3]]);
  };
  const [tied, near, apart] = [
    await frequenciesAt(0.5),
    await frequenciesAt(0.4999),
    await frequenciesAt(0.49),
  ];
  expect([tied.modelError, apart.modelError]).toEqual([undefined, undefined]);
  expect(maxDifference(near.value, tied.value)).toBeLessThan(1e-9);
  const change = near.value[0].map((value, branch) => Math.abs(value - apart.value[0][branch]));
  expect(Math.max(...change)).toBeGreaterThan(1);
  expect(maxDifference(near.modelError![0], change)).toBeLessThan(1e-9);
});
