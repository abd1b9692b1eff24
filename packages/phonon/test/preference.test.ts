// Which of several files that hold force constants is read.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileSource } from '@hall/core/node';
import { parsePhononModel, phononFrequencies, type PhononModel } from '@hall/phonon';
import { readPhononModel } from '@hall/phonon/node';
import { expect, test } from 'vitest';
import { hdf5Bytes } from '../../../tools/testing/hdf5.js';
import { maxDifference } from '../../../tools/testing/index.js';
import { WHOLE_YAML } from './file-samples.js';
import { scratchFolder } from './files-support.js';

const FOLDER = join(import.meta.dirname, 'fixtures/both-files');

/** From phonopy 2.17.1, in cm⁻¹. The forces in that folder give frequencies lower by the factor 1.2. */
const PHONOPY = [32.114, 71.957, 88.161, 171.866, 179.256, 190.471];

function expectPhonopy(model: PhononModel, factor = 1): void {
  const [found] = phononFrequencies(model, [[0.1, 0.2, 0.3]]).value;
  expect(
    maxDifference(
      found.map((frequency) => factor * frequency),
      PHONOPY,
    ),
  ).toBeLessThan(2e-3);
}

test('FORCE_CONSTANTS goes before FORCE_SETS, in a folder and among sources', async () => {
  expectPhonopy(await readPhononModel(FOLDER));
  const names = ['FORCE_SETS', 'phonopy_disp.yaml', 'FORCE_CONSTANTS'];
  expectPhonopy(await parsePhononModel(names.map((name) => fileSource(join(FOLDER, name)))));
});

test('force_constants.hdf5 goes after FORCE_CONSTANTS, and before FORCE_SETS', async () => {
  const folder = scratchFolder();
  cpSync(FOLDER, folder, { recursive: true });
  const lines = readFileSync(join(folder, 'FORCE_CONSTANTS'), 'utf8')
    .trim()
    .split(/\s*\n\s*/);
  const values = lines.map((line) => line.split(/\s+/)).filter(({ length }) => length === 3);
  const data = Float64Array.from(values.flat(), (value) => 4 * Number(value));
  const fill = (file) => file.create_dataset({ name: 'force_constants', data, shape: [16, 16, 3, 3] });
  writeFileSync(join(folder, 'force_constants.hdf5'), await hdf5Bytes(fill));
  expectPhonopy(await readPhononModel(folder));
  rmSync(join(folder, 'FORCE_CONSTANTS'));
  expectPhonopy(await readPhononModel(folder), 0.5);
  expectPhonopy(await readPhononModel(join(folder, 'FORCE_SETS')), 1.2);
  writeFileSync(join(folder, 'phonopy_params.yaml'), WHOLE_YAML);
  expect((await readPhononModel(folder)).atoms.map(({ species }) => species)).toEqual(['B', 'N']);
});
