import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BlochModel } from '@hall/core';
import { buildModel, decodeModel, encodeModel, encodeTb, parseModel } from '@hall/wannier';
import { readModel, writeModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { filesOf, makeRun, parentModel } from './checkpoint-run.js';
import {
  codesOf,
  CUBE,
  operatorGap,
  refusalOf,
  sourcesOf,
  temporaryFolder,
  TWO_ATOMS,
  twoAtomModel,
  wannierText,
} from './support.js';
import { VERSION_1_MODEL } from './version-1-model.js';
import { VERSION_2_MODEL } from './version-2-model.js';

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const checkpoint = await parseModel(
  sourcesOf(filesOf(makeRun({ parent: parentModel({ origin: [0.3, 0.4, 0] }) }))),
);

const operatorsOf = ({ hamiltonian, position, spin, orbital, spinProducts: products }: BlochModel) =>
  [hamiltonian, position, spin?.components, orbital?.components, products && Object.values(products)]
    .flat(3)
    .filter(Boolean);

function largestGap(a: BlochModel, b: BlochModel): number {
  const [own, other] = [a, b].map(operatorsOf);
  expect(own.length).toBe(other.length);
  return Math.max(...own.map((operator, i) => operatorGap(operator, other[i])));
}

describe('.hall version 2', () => {
  test('holds the spin products, whole or rounded', async () => {
    const bytes = await encodeModel(checkpoint);
    expect(await decodeModel(bytes)).toEqual(checkpoint);
    const rounded = await decodeModel(await encodeModel(checkpoint, { resolution: 1e-4 }));
    expect(largestGap(rounded, checkpoint)).toBeLessThanOrEqual(5e-5);
  });

  test.each(['version-2.hall', 'version-2-rounded.hall'])('%s opens whole', async (name) => {
    expect(largestGap(await decodeModel(fixture(name)), VERSION_2_MODEL)).toBe(0);
  });
});

const text = wannierText(twoAtomModel());
const channel = await parseModel(
  sourcesOf({
    'x_hr.dat': text.hr,
    'x_centres.xyz': text.centres,
    'x.win': `spin = down\n${text.cell}${TWO_ATOMS}`,
  }),
);

describe('_tb.dat with its companions gives the model back', () => {
  test.each<[string, BlochModel]>([
    [
      'a sheet with every field',
      { ...VERSION_1_MODEL, notes: [{ code: 'x', level: 'warning', message: 'Mind #1!' }] },
    ],
    [
      'one electron without spin',
      buildModel({ lattice: CUBE, orbitals: [{ position: [0, 0, 0], energy: 1 }], hoppings: [] }),
    ],
    ['two electrons in each state', twoAtomModel({ spinDegeneracy: 2 })],
    ['spinors with on-site S and L', twoAtomModel({ spinful: true })],
    ['one channel without a position matrix', channel],
    ['a checkpoint whose centres are not the diagonal of r', checkpoint],
  ])('%s', async (_, model) => {
    const { files, notes } = encodeTb(model, 'y');
    const back = await parseModel(files);
    expect(largestGap(back, { ...model, spinProducts: undefined })).toBeLessThan(1e-12);
    expect(notes.map(({ code }) => code)).toEqual(model.spinProducts ? ['spin-products-dropped'] : []);
    const plain = (one: BlochModel) => [
      ...['lattice', 'centres', 'dimensions', 'spinDegeneracy', 'fermiEnergy', 'atoms', 'path', 'exact'].map(
        (key) => one[key],
      ),
      [one.spin?.source, one.orbital?.source],
      one.basis?.map(({ l, mr, spin, site }) => [l, mr, spin, site]),
    ];
    expect(plain(back)).toEqual(plain(model));
    expect(codesOf(back)).toEqual(expect.arrayContaining(codesOf(model)));
  });

  test('from the first format of those companions', async () => {
    const names = readdirSync(new URL('fixtures', import.meta.url)).filter((name) =>
      name.startsWith('format-1'),
    );
    const model = await parseModel(names.map((name) => ({ name, bytes: fixture(name) })));
    expect(largestGap(model, VERSION_1_MODEL)).toBe(0);
    expect(model).toMatchObject({ dimensions: 2, spinDegeneracy: 1, fermiEnergy: -0.5 });
  });

  test('unless a companion is lost, or the user gives other projections', async () => {
    const { files } = encodeTb(twoAtomModel(), 'y');
    expect((await refusalOf(parseModel(files.slice(1)))).message).toMatch(
      /y.win:\d+: the _hall_orbital.dat file/,
    );
    const projections = 'f=0,0,0: s;p\nf=0.5,0.4,0.3: s;dxz;dyz;dxy';
    const [stored, remade] = [await parseModel(files), await parseModel(files, { projections })];
    expect(operatorGap(stored.orbital!.components[2], remade.orbital!.components[2])).toBeGreaterThan(0.5);
  });
});

test('writeModel replaces a file only on request, and never one that it must keep', async () => {
  const folder = temporaryFolder();
  const at = (name: string) => join(folder, name);
  const messageOf = async (name: string, options?) =>
    (await refusalOf(writeModel(at(name), channel, options))).message;
  for (const name of ['a.hall', 'b_tb.dat']) {
    await writeModel(at(name), checkpoint);
    expect(await messageOf(name)).toMatch(/the file exists/);
    await writeModel(at(name), channel, { overwrite: true });
    expect(largestGap(await readModel(at(name)), channel)).toBeLessThan(1e-12);
  }
  linkSync(at('b.win'), at('link'));
  expect(await messageOf('b_tb.dat', { overwrite: true, keep: [at('link')] })).toMatch(
    /b.win: this is a file of the model/,
  );
  writeFileSync(at('c_wsvec.dat'), '');
  expect(await messageOf('c_tb.dat', { overwrite: true })).toMatch(/c_wsvec.dat: .* another model/);
  expect(await messageOf('d_tb.dat', { resolution: 1e-6 })).toMatch(/\.hall files only/);
  expect(await messageOf('d.txt')).toMatch(/NAME.hall or NAME_tb.dat/);
  expect(await messageOf('absent/d.hall')).toMatch(/no such file or folder/);
  expect(['b_tb.dat', 'c.win', 'd.win'].map((name) => existsSync(at(name)))).toEqual([true, false, false]);
});
