// The electrons per state, where no keyword states them.
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { hermitianEigensystem } from '@hall/linalg';
import { buildModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { matrixOf } from './checkpoint-run.js';
import { folderWith, inBasis, parse, pShell, seedOf, winOf } from './p-shell.js';
import { CUBE, refusalOf, wannierText } from './support.js';
import { folderOf } from './wanniertools-files.js';

function randomUnitary(size: number, seed: number) {
  const random = seededRandom(seed);
  const parts = matrixOf(size, size, () => ({ re: random(), im: random() }));
  const element = (i, j) => ({
    re: parts.get(i, j).re + parts.get(j, i).re,
    im: parts.get(i, j).im - parts.get(j, i).im,
  });
  return hermitianEigensystem(matrixOf(size, size, element)).vectors;
}

const WIN = winOf('');
const spinless = pShell({ spinful: false });

describe.each([1, 2, 3])('in the random basis %i', (seed) => {
  test.each([
    ['a magnet with spin-orbit coupling', 1, pShell()],
    ['spinors that keep time reversal', 1, pShell({ exchange: [0, 0, 0] })],
    ['orbitals without spin', 2, spinless],
  ])('%s: g = %i', async (_, degeneracy, model) => {
    const mixed = inBasis(model, randomUnitary(model.centres.length, seed));
    const read = await parse(seedOf(mixed, WIN));
    expect([read.spinDegeneracy, read.spin]).toEqual([degeneracy, undefined]);
  });
});

describe('a flux through triangles', () => {
  const withFlux = (im: number) => {
    const cells = [
      [1, 0, 0],
      [0, 1, 0],
      [-1, -1, 0],
    ];
    const hoppings = cells.map((cell) => ({ row: 0, column: 0, cell, value: { re: 1, im } }));
    return buildModel({ lattice: CUBE, orbitals: [{ position: [0, 0, 0] }], hoppings });
  };

  test('is not of two equal spins, unless the user says so', async () => {
    const files = seedOf(withFlux(0.1), winOf('spinors = false'));
    expect((await parse(files)).spinDegeneracy).toBe(1);
    expect((await parse(files, { spinDegeneracy: 2 })).spinDegeneracy).toBe(2);
  });

  test.each([
    ['spinors = false', {}, 2],
    ['', {}, 2],
    ['', { INCAR: 'ISPIN = 2' }, 1],
  ])(
    'in functions drawn from more bands without spin is a fault of theirs: %j, %j',
    async (keyword, beside, degeneracy) => {
      const win = winOf(`mp_grid 2 2 1\nnum_bands = 4\n${keyword}`, 'Bi: s');
      expect((await parse({ ...seedOf(withFlux(0.1), win), ...beside })).spinDegeneracy).toBe(degeneracy);
    },
  );

  test('in an even number of such functions needs spinors = false as well', async () => {
    const cells = [
      [1, 0, 0],
      [0, 1, 0],
      [-1, -1, 0],
    ];
    const model = buildModel({
      lattice: CUBE,
      orbitals: [0, 3].map((energy) => ({ position: [0, 0, 0], energy })),
      hoppings: cells.flatMap((cell) => [
        { row: 0, column: 0, cell, value: { re: 1, im: 0.1 } },
        { row: 0, column: 1, cell, value: 0.7 },
      ]),
    });
    const read = (keyword: string) =>
      parse(seedOf(model, winOf(`mp_grid 2 2 1\nnum_bands = 4\n${keyword}`, 'Bi: s;pz')));
    expect((await read('spinors = false')).spinDegeneracy).toBe(2);
    expect((await refusalOf(read(''))).remedy).toContain('`spinDegeneracy');
  });

  test.each([
    ['of as many bands as functions', 'num_bands = 1', 'Bi: s', {}],
    ['of functions without projections', 'num_bands = 4', undefined, {}],
    ['beside a noncollinear run', 'num_bands = 4', 'Bi: s', { INCAR: 'LSORBIT = T' }],
  ])('%s is asked about', async (_, keyword, projections, beside) => {
    const files = { ...seedOf(withFlux(0.1), winOf(`mp_grid 2 2 1\n${keyword}`, projections)), ...beside };
    expect((await refusalOf(parse(files))).remedy).toContain('`spinDegeneracy');
  });

  test.each([
    ['as small as noise', 0.001, ''],
    ['in a model that may be poorly localised', 0.1, 'mp_grid 2 2 1'],
  ])('is asked about if it is %s', async (_, flux, keywords) => {
    expect((await refusalOf(parse(seedOf(withFlux(flux), winOf(keywords))))).remedy).toContain(
      '`spinDegeneracy`',
    );
  });
});

describe('a real Hamiltonian', () => {
  const degeneracyOf = async (seed: string, beside = {}) =>
    (await readModel(join(folderWith({ ...seedOf(spinless, WIN, seed), ...beside }), seed))).spinDegeneracy;

  test.each([
    'wannier90.1',
    'wannier90.2',
    'wannier90.up',
    'wannier90.dn',
    'WF2',
    'Fe_down',
    'spinup',
    'wannier90up',
    'Co_minority',
  ])('named %s is one channel', async (seed) => expect(await degeneracyOf(seed)).toBe(1));

  test.each(['wannier90', 'setup', 'Cu2'])('named %s is of two spins', async (seed) =>
    expect(await degeneracyOf(seed)).toBe(2),
  );

  test.each(['WF1', 'Fe.1', 'Fe_up_new'])('named %s is asked about', async (seed) =>
    expect((await refusalOf(degeneracyOf(seed))).remedy).toContain('`spinDegeneracy'),
  );

  test.each([
    ['WF1', { 'WF2.win': WIN }, 1],
    ['Feup', { 'Fedn.win': WIN }, 1],
    ['Fe.1', { INCAR: 'ISPIN = 2' }, 1],
    ['Fe.1', { INCAR: 'ISPIN = 1' }, 2],
    ['Fe', { OUTCAR: '   ISPIN  =      2    spin polarized calculation?' }, 1],
    ['Fe', { 'pw2wan.in': "&inputpp\n seedname = 'Fe', spin_component = 'up'\n/" }, 1],
    ['Fe', { 'pw2wan.in': "&inputpp\n seedname = 'Ni', spin_component = 'up'\n/", INCAR: '' }, 2],
    ['Fe', { 'Fe.scf.in': '&system\n nspin = 2\n/' }, 1],
    ['Fe', { 'Fe.win': winOf('num_elec_per_state = 1') }, 1],
  ])('named %s beside %j has g = %i', async (seed, beside, degeneracy) =>
    expect(await degeneracyOf(seed, beside)).toBe(degeneracy),
  );

  test("is read from WIEN2k's files of its own channel", async () => {
    const { hr, cell, centres } = wannierText(spinless);
    const channel = (name: string, level: number) => ({
      [`case_hr.dat${name}`]: hr,
      [`case.win${name}`]: `fermi_energy = ${level}\n${cell}${WIN}`,
      [`case_centres.xyz${name}`]: centres,
    });
    const folder = folderWith({ ...channel('up', 1), ...channel('dn', 2) });
    expect(await readModel(join(folder, 'case_hr.datdn'))).toMatchObject({
      spinDegeneracy: 1,
      fermiEnergy: 2,
    });
    expect((await refusalOf(readModel(folder))).message).toContain('case.dn, case.up');
  });
});

describe('a folder that is named like a channel', () => {
  const { cell } = wannierText(spinless);
  const runIn = (name: string, element: string, beside = {}) => {
    const win = cell + winOf('mp_grid = 3 3 3').replace('Bi', element);
    const files = Object.entries(seedOf(spinless, win)).map(([file, text]) => [`${name}/${file}`, text]);
    return join(folderOf({ ...Object.fromEntries(files), ...beside }), name);
  };

  test.each([
    ['Fe_dn', 'Fe', {}],
    ['ribbon_up', 'C', {}],
    ['run_up', 'X1', {}],
    ['spin_dn', 'Te', {}],
    ['Te_Dw', 'Te', { 'Te_up/notes': '' }],
  ])('is asked about for %s of %s beside %j', async (name, element, beside) => {
    const { message } = await refusalOf(readModel(runIn(name, element, beside)));
    expect(message).toContain(`its folder ${name} suggests a spin channel`);
  });

  test('holds two spins if it has no twin and no element that may be magnetic', async () => {
    expect((await readModel(runIn('Te_Dw', 'Te', { 'Te_D0/notes': '' }))).spinDegeneracy).toBe(2);
  });

  test('is seen through a link, and from inside', async () => {
    const folder = runIn('Fe_dn', 'Fe');
    const link = join(folder, '..', 'latest');
    symlinkSync(folder, link);
    expect((await refusalOf(readModel(join(link, 'x')))).message).toContain('Fe_dn suggests');
    const script = `const { readModel } = await import('${new URL('../dist/node/index.js', import.meta.url)}');
      for (const path of ['x', '.', './x_tb.dat']) await readModel(path).catch((error) => console.log(error.problem));`;
    const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: folder });
    expect(String(printed).match(/Fe_dn suggests/g)).toHaveLength(3);
  });
});

test('a keyword that the Hamiltonian belies, or its absence for two uncoupled spins, is asked about', async () => {
  expect((await refusalOf(parse(seedOf(spinless, winOf('spinors = true'))))).remedy).toContain(
    '`spinDegeneracy`',
  );
  const orbitals = [1, -1].map((energy) => ({ position: [0, 0, 0], energy }));
  const hoppings = [1, 0.6].map((value, row) => ({ row, column: row, cell: [1, 0, 0], value }));
  const magnet = buildModel({ lattice: CUBE, orbitals, hoppings });
  expect((await refusalOf(parse(seedOf(magnet, WIN)))).remedy).toContain('`spinOrder');
});
