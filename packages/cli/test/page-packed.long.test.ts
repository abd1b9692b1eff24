// The decoders of xz and bzip2 in the page's workers.
import { compress as bzip2 } from 'compress-utils/bz2';
import { compress as xz } from 'compress-utils/xz';
import { expect, test } from 'vitest';
import { chernFiles } from './hall.js';
import { IN_THE_GAP, inEachBrowser } from './page.js';

inEachBrowser((open) => {
  test('files packed with xz and bzip2 give a Chern number, and a cut one is refused', async (context) => {
    const { drop, compute, quanta } = await open(context);
    const { 'chern_hr.dat': hamiltonian, 'chern.win': win, ...others } = chernFiles('chern');
    const packed = Buffer.from(await xz(Buffer.from(hamiltonian)));
    const files = { ...others, 'chern.win.bz2': Buffer.from(await bzip2(Buffer.from(win))) };
    await drop({ ...files, 'chern_hr.dat.xz': packed });
    expect(await compute(IN_THE_GAP)).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(1, 6);
    await drop({ ...files, 'chern_hr.dat.xz': packed.subarray(0, -9) });
    expect(await compute()).toMatch(/chern_hr.dat.xz.*cut short or damaged/);
  });
});
