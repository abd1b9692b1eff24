// The errors of a model stay with it in its files, and older files give theirs up from their warnings.
import { readFileSync } from 'node:fs';
import { decodeModel, encodeModel, encodeTb, parseModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { parentModel } from './checkpoint-run.js';
import { codesOf, operatorGap, vectorGap } from './support.js';
import { textRun } from './text-run.js';
import { VERSION_3_MODEL } from './version-3-model.js';

const { read } = await textRun({ parent: parentModel({ origin: [0.2, 0.1, 0.1] }) });
const asWritten = await read('_tb.dat', 'transl_inv = true');

test('version-3.hall opens whole, and is the version that is written', async () => {
  const model = await decodeModel(readFileSync(new URL('fixtures/version-3.hall', import.meta.url)));
  expect(model).toMatchObject({
    frozenMaximum: 4.5,
    opticalMaximum: 6,
    bandError: 0.002,
    unsymmetrized: { fermiEnergy: 1 },
  });
  expect(vectorGap(model.positionError!, VERSION_3_MODEL.positionError!)).toBe(0);
  expect(operatorGap(model.unsymmetrized!.hamiltonian, VERSION_3_MODEL.hamiltonian)).toBe(0);
  expect((await encodeModel(VERSION_3_MODEL))[8]).toBe(3);
});

test('the error of the position comes back from an exported _tb.dat', async () => {
  const back = await parseModel(encodeTb(asWritten, 'y').files);
  expect(vectorGap(back.position!, asWritten.position!)).toBeLessThan(1e-12);
  expect(vectorGap(back.positionError!, asWritten.positionError!)).toBeLessThan(1e-12);
});

test('a stored warning of damping becomes an error, and the position stays as stored', async () => {
  const notes = [
    { code: 'position-origin', level: 'warning', message: 'With mp_grid = 3 4 3, by up to about 30%.' },
    { code: 'wsvec-rebuilt', level: 'warning', message: 'The centres have too few digits.' },
  ] as const;
  const opened = await decodeModel(await encodeModel({ ...asWritten, positionError: undefined, notes }));
  expect(opened.position).toEqual(asWritten.position);
  expect(vectorGap(opened.positionError!, asWritten.positionError!)).toBeLessThan(1e-12);
  expect(codesOf(opened)).toContain('position-origin');
  expect(opened.notes.filter(({ level }) => level === 'warning')).toEqual([]);
});
