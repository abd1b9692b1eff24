// No output replaces a file that the command reads, or another output.
import { fileSource, guardFiles, writeFileAtomically } from '@hall/core/node';
import { RunFolder } from '@hall/runs/node';
import { encodeModel, parseModel } from '@hall/wannier';
import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { chernFiles, expectRefusal, folder, hall, snapshotOf } from './hall.js';

const at = (name: string) => join(folder, name);

const files = chernFiles('chern');
const sources = Object.entries(files).map(([name, text]) => ({ name, bytes: Buffer.from(text) }));
const job = {
  source: { kind: 'double-exchange', model: 'src.hall', coupling: 1 },
  cell: 3,
  texture: { kind: 'double-q' },
};
for (const [name, content] of Object.entries({
  ...files,
  'src.hall': await encodeModel(await parseModel(sources)),
  'job.json': JSON.stringify(job),
  'mine.win': 'num_wann = 8\n',
}))
  writeFileSync(at(name), content);
mkdirSync(at('empty'));
symlinkSync('empty', at('link'));
symlinkSync('chern.win', at('soft.csv'));
linkSync(at('chern_centres.xyz'), at('hard.svg'));

// A mesh of 10¹⁰ points would not end, so each refusal comes before the work.
test.for([
  [
    'skyrmion job.json --mesh 100000,100000,1 --save-model src.hall',
    /src.hall: .* --save-model would replace it/,
  ],
  ['bands chern --csv soft.csv', /soft.csv: the command reads this file as chern.win/],
  ['chern chern --plot empty/../hard.svg', /as chern_centres.xyz, and --plot/],
  [
    'skyrmion --mesh 100000,100000,1 --plot empty/a.svg --bands-plot link/a.svg',
    /both --plot and --bands-plot/,
  ],
  ['dft --fields empty --csv empty/atoms.csv', /--csv writes into the folder of --fields/],
  ['convert src.hall mine_tb.dat --overwrite', /mine.win: hall did not write this file/],
])('refuses "%s", and changes nothing', ([line, message]) => {
  const before = snapshotOf('.');
  expectRefusal(hall(line), message);
  expect(snapshotOf('.')).toEqual(before);
});

test('a write that no flag declared is refused too, but not in a run folder', async () => {
  guardFiles();
  await new RunFolder(at('run')).claim({ index: 'run.json', schemas: ['1'] }, {});
  for (const name of ['chern.win', 'run/run.json']) fileSource(at(name));
  await expect(writeFileAtomically(at('soft.csv'), 'new')).rejects.toThrow(/the command reads this file/);
  expect(readFileSync(at('chern.win'), 'utf8')).toBe(files['chern.win']);
  await writeFileAtomically(at('run/run.json'), 'new');
  expect(readFileSync(at('run/run.json'), 'utf8')).toBe('new');
});
