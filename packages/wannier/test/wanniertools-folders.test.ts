// Which files of a WannierTools folder make the model.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseModel } from '@hall/wannier';
import { findModelFiles, readModel } from '@hall/wannier/node';
import { createTarPacker } from 'modern-tar';
import { describe, expect, test } from 'vitest';
import {
  operatorGap,
  refusalOf,
  sourceOf,
  sourcesOf,
  TWO_ATOMS,
  twoAtomModel,
  wannierText,
} from './support.js';
import { archiveOf, type Files, folderOf, inputText, tarOf } from './wanniertools-files.js';

const plain = twoAtomModel();
const { hr, cell } = wannierText(plain);
const inputFor = (name: string, level = 1) => inputText(plain, { hr: name, system: `E_FERMI = ${level}` });

/** The model of a folder, which must be that of all its files given at once. */
async function ofFolder(files: Files) {
  const [model, parsed] = [await readModel(folderOf(files)), await parseModel(sourcesOf(files))];
  expect(parsed).toEqual(model);
  expect(operatorGap(model.hamiltonian, plain.hamiltonian)).toBeLessThan(1e-6);
  return model;
}

const refusalFor = async (files: Files) => (await refusalOf(readModel(folderOf(files)))).message;

test.for([
  ['x_hr.dat', ['', 'bands.txt', 'x_hr.dat', 'x']],
  ['x_hr.dat_nsymm4', ['', 'x_hr.dat_nsymm4']],
  ['hoppings', ['', 'hoppings']],
] as const)('%s is found from the folder, the input or its own name', async ([name, paths]) => {
  const script = `#!/bin/sh\ncat > wt.in <<EOF\n${inputFor('other')}EOF\n`;
  const folder = folderOf({ 'bands.txt': inputFor(name), [name]: hr, 'job.sh': script, 'result.json': '{}' });
  for (const path of paths) {
    expect((await readModel(join(folder, path))).fermiEnergy).toBe(1);
    expect((await findModelFiles(join(folder, path))).map((file) => basename(file))).toEqual([
      'bands.txt',
      name,
    ]);
  }
});

test('the Hamiltonian may be packed, or lie in another folder', async () => {
  await ofFolder({
    'wt.in': inputFor('h.dat'),
    'h.dat.gz': gzipSync(hr),
    'notes.pdf': Uint8Array.of(0, 255, 1),
  });
  const folder = folderOf({ 'ahc/wt.in': inputFor('../h.dat'), 'h.dat': hr, 'ahc/h.dat': 'stale' });
  expect((await readModel(join(folder, 'ahc'))).fermiEnergy).toBe(1);
});

describe('several inputs', () => {
  test('give way to wt.in, unless another or its Hamiltonian is named', async () => {
    const files = {
      'a.in': inputFor('h', 2),
      'wt.in': inputFor('h', 1),
      'wt.in-g': inputFor('g', 3),
      h: hr,
      g: hr,
    };
    expect((await ofFolder(files)).fermiEnergy).toBe(1);
    const folder = folderOf(files);
    const levels = await Promise.all(
      ['a.in', 'h', 'g'].map(async (name) => (await readModel(join(folder, name))).fermiEnergy),
    );
    expect(levels).toEqual([2, 1, 3]);
  });

  test('for another Hamiltonian may be faulty', async () => {
    const folder = folderOf({ 'wt.in': inputFor('g').replace('LATTICE', ''), 'h.in': inputFor('h'), h: hr });
    expect((await readModel(join(folder, 'h'))).fermiEnergy).toBe(1);
  });

  test('of one model give it, without what they differ on', async () => {
    const files = { 'wt.in-a': inputFor('h'), 'wt.in-b': inputFor('h').replace('Nk1 = 5', 'Nk1 = 9'), h: hr };
    expect(await ofFolder(files)).toMatchObject({ fermiEnergy: 1, orbital: expect.anything() });
    const model = await ofFolder({ ...files, 'wt.in-c': inputFor('h', 2).replace('pz px py', 'px py pz') });
    expect([model.fermiEnergy, model.orbital]).toEqual([undefined, undefined]);
  });

  test.for([
    ['lattices', inputFor('h').replace('3 0.2 0', '3.1 0.2 0')],
    ['Hamiltonians, of which one is missing', inputFor('g')],
  ])('with other %s are refused', async ([, other]) => {
    expect(await refusalFor({ 'wt.in-a': inputFor('h'), 'wt.in-b': other, h: hr })).toMatch(
      /wt.in-a, wt.in-b describe different models/,
    );
  });
});

describe("beside Wannier90's own files", () => {
  const files = {
    'x_hr.dat': hr,
    'x.win': cell + TWO_ATOMS,
    'wt.in': inputFor('x_hr.dat').replace('3 0.2 0', '3.1 0.2 0'),
  };

  test('the input lends its Fermi level, and gives the model when it is named', async () => {
    expect(await ofFolder(files)).toMatchObject({ fermiEnergy: 1, lattice: plain.lattice });
    expect((await ofFolder({ ...files, 'x.win': `fermi_energy = 2\n${files['x.win']}` })).fermiEnergy).toBe(
      2,
    );
    expect((await readModel(join(folderOf(files), 'wt.in'))).lattice[0][0]).toBe(3.1);
    expect((await ofFolder({ ...files, 'x.win': 'num_wann = 8\n' })).lattice[0][0]).toBe(3.1);
  });

  test('the input gives the model where those files are refused', async () => {
    const model = await ofFolder({ ...files, 'x.win': `num_wann = 9\n${files['x.win']}` });
    expect(model.lattice[0][0]).toBe(3.1);
    expect(model.notes.at(-1)).toMatchObject({
      level: 'warning',
      message: expect.stringMatching(/num_wann is 9/),
    });
  });

  test('an input with a field must be named, or else the .win file', async () => {
    const folder = folderOf({
      ...files,
      'wt.in': files['wt.in'].replace('E_FERMI', 'Add_Zeeman_Field = T, E_FERMI'),
    });
    expect((await refusalOf(readModel(folder))).message).toMatch(/either this file or the .win file/);
    expect((await readModel(join(folder, 'x.win'))).lattice).toEqual(plain.lattice);
  });
});

describe('an archive', () => {
  const input = { 'wt.in': inputFor('x_hr.dat') };

  test('under any name gives the Hamiltonian, and nothing is unpacked', async () => {
    const members = { './._x_hr.dat': 'attributes', README: 'text', './run/x_hr.dat': hr, last: 'text' };
    const files = { ...input, 'Bi.tar.gz': await archiveOf(members), 'plots.tar': await tarOf({ a: 'b' }) };
    await ofFolder(files);
    const folder = folderOf(files);
    for (const name of ['Bi.tar.gz', 'x_hr.dat'])
      expect((await readModel(join(folder, name))).fermiEnergy).toBe(1);
    expect(readdirSync(folder).sort()).toEqual(Object.keys(files).sort());
  });

  test('gives way to the unpacked file, and two that hold it are refused', async () => {
    const stale = await archiveOf({ 'x_hr.dat': 'stale' });
    await ofFolder({ ...input, 'x_hr.dat.tar.gz': stale, 'x_hr.dat': hr });
    expect(await refusalFor({ ...input, 'a.tgz': stale, 'b.tgz': stale })).toMatch(
      /is both a.tgz\/x_hr.dat and b.tgz\/x_hr.dat/,
    );
  });

  test('that is cut or changed is refused, and a fault in its member has a line', async () => {
    const whole = await archiveOf({ 'x_hr.dat': hr });
    for (const damaged of [whole.subarray(0, 900), whole.with(-6, whole.at(-6)! ^ 1), gzipSync(hr)])
      expect(await refusalFor({ ...input, 'a.tar.gz': damaged })).toMatch(
        /a.tar.gz.*(cut short or damaged|no whole tar archive)/,
      );
    const faulty = await archiveOf({ 'x_hr.dat': hr.replace(' 8\n', ' 8\n x\n') });
    expect(await refusalFor({ ...input, 'a.tar.gz': faulty })).toMatch(/a.tar.gz\/x_hr.dat:3: /);
  });

  test.for([
    ['x_hr.dat', /of memory/],
    ['other', /is missing/],
  ] as const)('whose member %s goes on for ever is refused after a few chunks', async ([name, message]) => {
    const { readable, controller } = createTarPacker();
    void controller
      .add({ name, size: 8e9 })
      .getWriter()
      .write(Uint8Array.of(10))
      .catch(() => undefined);
    const header = (await readable.getReader().read()).value!;
    let chunks = 0;
    async function* stream() {
      yield header;
      for (; ; chunks++) yield new Uint8Array(2 ** 20).fill(10);
    }
    const refusal = await refusalOf(
      parseModel([sourceOf('wt.in', input['wt.in']), { name: 'a.tar', stream }]),
    );
    expect(refusal.message).toMatch(message);
    expect(chunks).toBeLessThan(20);
  });
});
