import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Vec3 } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { parsePhononModel } from '@hall/phonon';
import { readPhononModel } from '@hall/phonon/node';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { runPython } from '../../../tools/testing/peers.js';
import { expected, frequenciesAt, scratchFolder, sourceOf, THZ } from './files-support.js';

const nacl = (name: string) => referencePath('phonon/NaCl-phonopy', name);

test.for(['phonopy_params.yaml', 'FORCE_SETS', 'FORCE_CONSTANTS', 'FORCE_CONSTANTS_full.gz'])(
  'NaCl from %s has the frequencies of phonopy',
  async (name, context) => {
    needReferenceData(context);
    const { points, no_nac: none, wang, gonze } = expected('nacl_phonopy_frequencies');
    const model = await readPhononModel(nacl(name));
    for (const [nac, values, tolerance] of [
      ['none', none, 5e-6],
      ['wang', wang, 5e-6],
      ['gonze', gonze, 2e-5],
    ] as const) {
      expect(maxDifference(frequenciesAt(model, points, nac, THZ), values)).toBeLessThan(tolerance);
    }
    expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
  },
);

test('NaCl without a sum rule has the frequencies of phonopy without symmetrisation', async (context) => {
  needReferenceData(context);
  const { points, tolerance, wang_unsymmetrised: values } = expected('nacl_phonopy_frequencies');
  const model = await readPhononModel(nacl('FORCE_SETS'), { sumRule: 'none' });
  expect(maxDifference(frequenciesAt(model, points, 'wang', THZ), values)).toBeLessThan(tolerance);
  expect(model.notes).toContainEqual(expect.objectContaining({ code: 'sum-rule-broken', level: 'info' }));
});

test('forces in another order than the atoms are refused', async (context) => {
  needReferenceData(context);
  const lines = readFileSync(nacl('FORCE_SETS'), 'utf8').split('\n');
  lines.splice(6, 0, ...lines.splice(37, 32));
  const sources = [fileSource(nacl('phonopy_disp.yaml')), sourceOf('FORCE_SETS', lines.join('\n'))];
  await expect(parsePhononModel(sources)).rejects.toThrow(
    /FORCE_SETS: .* miss \d+% of the forces.*same order/,
  );
});

test('crystals of low symmetry, in skew supercells and other units, agree with phonopy and with a plain least-squares fit', async (context) => {
  const folder = scratchFolder();
  const peer = runPython(join(import.meta.dirname, '../../../tools/phonon/phonopy-cases.py'), [folder]);
  if (/No module named|ENOENT/.test(peer.skipped ?? '')) context.skip(`phonopy is absent: ${peer.skipped}`);
  expect(peer.skipped).toBeUndefined();
  const points = peer.points.map((q: Vec3) => ({ q }));
  for (const [name, values] of Object.entries<number[][]>({ ...peer.cases, ...peer.random })) {
    const constants = name in peer.random ? [] : ['FORCE_CONSTANTS', 'full.hdf5', 'compact.hdf5', 'all.yaml'];
    for (const file of ['FORCE_SETS', 'forces.yaml', ...constants]) {
      const model = await readPhononModel(join(folder, name, file));
      expect(
        maxDifference(frequenciesAt(model, points, model.born && 'wang', THZ), values),
        `${name}/${file}`,
      ).toBeLessThan(1e-4);
    }
  }
});
