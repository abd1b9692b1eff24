// A checkpoint beside the text files is read if it is of the same run, and its model is kept.
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { expect, onTestFinished, test, vi } from 'vitest';
import { filesOf, makeRun, mixing } from './checkpoint-run.js';
import { folderWith, parse } from './p-shell.js';
import { codesOf, noteOf, temporaryFolder, vectorGap, wannierText } from './support.js';

const FILES = filesOf(makeRun({ mesh: [2, 3, 2] }));
const checkpoint = await parse(FILES);
const TEXT = {
  'x_tb.dat': wannierText(checkpoint).tb,
  'x.win': `${FILES['x.win']}\nuse_ws_distance = false`,
};

test('the true spin is used by default, and not with checkpoint: false', async () => {
  const model = await parse({ ...FILES, ...TEXT });
  expect([model.spin!.source, model.spinProducts !== undefined]).toEqual(['supplied', true]);
  expect(codesOf(model)).not.toContain('checkpoint-not-used');
  expect((await parse({ ...FILES, ...TEXT }, { checkpoint: false })).spinProducts).toBeUndefined();
});

test('without a .mmn file, the position comes from the text files', async () => {
  const rest = Object.fromEntries(Object.entries(FILES).filter(([name]) => name !== 'x.mmn'));
  const [model, text] = [await parse({ ...rest, ...TEXT }), await parse(TEXT)];
  expect(model.spin!.source).toBe('supplied');
  expect(vectorGap(model.position!, text.position!)).toBe(0);
});

test.each([
  ['other functions', filesOf(makeRun({ mesh: [2, 3, 2], functions: mixing(4, 0.41) }))],
  ['overlaps of another run', { ...FILES, 'x.mmn': makeRun({ mesh: [2, 3, 2], run: 1 }).mmn }],
])('a checkpoint with %s is not mixed in', async (_, files) => {
  const [model, text] = [await parse({ ...files, ...TEXT }), await parse(TEXT)];
  expect({ ...model, notes: [] }).toEqual({ ...text, notes: [] });
  expect(noteOf(model, 'checkpoint-not-used')!.message).toContain('x.chk');
});

test('the model of large files is kept until a file or an option changes', async () => {
  const cache = temporaryFolder();
  vi.stubEnv('HALL_CACHE_DIR', cache);
  onTestFinished(() => void vi.unstubAllEnvs());
  const winWith = (level: number) => `${FILES['x.win']}\nfermi_energy = ${level}\n!${' '.repeat(2 ** 22)}`;
  const folder = folderWith({ ...FILES, 'x.win': winWith(1) });
  const first = await readModel(folder);
  expect(await readModel(folder)).toEqual(first);

  const entry = join(cache, 'models', readdirSync(join(cache, 'models'))[0]);
  writeFileSync(entry, await encodeModel({ ...first, name: 'kept' }));
  expect((await readModel(folder)).name).toBe('kept');
  expect((await readModel(folder, { positionFormula: 'plain' })).name).toBe('x');
  writeFileSync(entry, readFileSync(entry).subarray(0, 100));
  expect(await readModel(folder)).toEqual(first);

  const { atime, mtime } = statSync(join(folder, 'x.win'));
  writeFileSync(join(folder, 'x.win'), winWith(2));
  utimesSync(join(folder, 'x.win'), atime, mtime);
  expect((await readModel(folder)).fermiEnergy).toBe(2);
});
