import { tensorsPlot } from '@hall/plot';
import { expect, test } from 'vitest';
import { rowsTable, scanCsv, wholeTensor } from '../dist/scan/table.js';

const curves = (errors) => ({
  axes: [{ key: 'fermi', title: 'Fermi level', unit: 'eV', values: [0, 1] }],
  shown: [{ key: 'q', title: 'Q', symbol: 'Q', data: { unit: 'S/cm', value: [100, 200], ...errors } }],
});
const [apart, together] = [curves({ error: [1, 2], modelError: [10, 20] }), curves({ error: [11, 22] })];

test('a table and a plot show the sum of both errors, and CSV keeps them apart', async () => {
  expect(wholeTensor(apart.shown[0])).toContain('100.0 ± 11.0');
  expect(rowsTable(apart)).toContain('200.0 ± 22.0');
  const pathsOf = async (scan) =>
    (await tensorsPlot(scan, { title: '', conditions: '' })).match(/ d="[^"]*"/g);
  expect(await pathsOf(apart)).toEqual(await pathsOf(together));
  expect(await pathsOf(apart)).not.toEqual(await pathsOf(curves({ error: [1, 2] })));
  expect(scanCsv(apart)).toBe(
    'fermi [eV],q [S/cm],q_error [S/cm],q_model_error [S/cm]\n0,100,1,10\n1,200,2,20\n',
  );
});
