import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encodeModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';
import { refusalOf, temporaryFolder, TWO_ATOMS, twoAtomModel, wannierText } from './support.js';

const text = wannierText(twoAtomModel());
const RUN = {
  'Ga As.1_tb.dat.gz': gzipSync(text.tb),
  'Ga As.1_hr.dat': text.hr,
  'Ga As.1.win': `fermi_energy 2\n${text.cell}${TWO_ATOMS}`,
  'Ga As.1.wout': '',
  '._Ga As.1_tb.dat.gz': '',
};

function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

test.each(['', 'Ga As.1', 'Ga As.1.win', 'Ga As.1.wout', 'Ga As.1_tb.dat', 'Ga As.1_tb.dat.gz'])(
  '"%s" leads to _tb.dat and its siblings',
  async (name) => {
    const model = await readModel(join(folderWith(RUN), name));
    expect(model).toMatchObject({ name: 'Ga As.1', fermiEnergy: 2, position: expect.anything() });
  },
);

test('a named _hr.dat is read in place of the _tb.dat beside it', async () => {
  expect((await readModel(join(folderWith(RUN), 'Ga As.1_hr.dat'))).position).toBeUndefined();
});

test('a model file is read when named or alone', async () => {
  const stored = await encodeModel(twoAtomModel({ name: 'stored' }));
  const folder = folderWith({ ...RUN, 'Ga As.1.hall': stored });
  expect((await readModel(join(folder, 'Ga As.1.hall'))).name).toBe('stored');
  expect((await readModel(join(folder, 'Ga As.1'))).name).toBe('Ga As.1');
  expect((await readModel(folderWith({ 'x.hall': stored }))).name).toBe('stored');
});

test('a path that leads to no model, or to several, is refused with what is there', async () => {
  const folder = folderWith({ ...RUN, 'other_hr.dat': text.hr, 'lone.win': text.cell, 'notes.txt': '' });
  const messageOf = async (name: string, options = {}) =>
    (await refusalOf(readModel(join(folder, name), options))).message;
  expect(await messageOf('')).toMatch(/holds the models Ga As.1, other/);
  expect(await messageOf('GaAs')).toMatch(/no such file or seed.*Ga As.1, other/);
  expect(await messageOf('other_tb.dat')).toMatch(/no such file or seed/);
  expect(await messageOf('absent/x')).toMatch(/no such file or seed/);
  expect(await messageOf('lone')).toMatch(/lone.win: there is no _tb.dat/);
  expect(await messageOf('notes.txt')).toMatch(/does not lead to a model/);
  expect(await messageOf('Ga As.1', { orbitalMatrices: join(folder, 'L.dat') })).toMatch(
    /L.dat: there is no such file/,
  );
});
