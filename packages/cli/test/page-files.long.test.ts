// The files that a user drops on the page.
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { chernFiles, folder } from './hall.js';
import { IN_THE_GAP, inEachBrowser } from './page.js';

inEachBrowser((open) => {
  test('dropped files give a Chern number however they were saved, and their name stays text', async (context) => {
    const { page, tab, drop, compute, quanta, download } = await open(context);
    const seed = '<img src=x onerror=alert(1)>&';
    const files = chernFiles(seed);
    const [hr, win] = [`${seed}_hr.dat`, `${seed}.win`];
    const { [hr]: hamiltonian, ...others } = files;
    await drop({
      ...others,
      [`${hr}.gz`]: gzipSync(hamiltonian),
      [win]: `\uFEFF${files[win].replaceAll('\n', '\r\n')}`,
      'notes.txt': 'unused',
    });
    expect(await compute()).toMatch(/no Fermi level.*“Fermi levels”/);
    const exact = { relative: false, fermi: '0', temperature: '0', broadening: '0', mesh: '60,60,1' };
    expect(await compute({ ...exact, sheet: true })).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(1, 6);
    expect(await tab.locator('.scan .caption').innerText()).toContain(seed);
    expect(await page.locator('img[src=x]').count()).toBe(0);
    expect(await download('SVG')).toContain('&lt;img src=x');

    await drop({ ...others, [`${hr}.gz`]: gzipSync(hamiltonian.replace('-1.000000', '*********')) });
    expect(await compute()).toContain(`${hr}.gz:8:`);
    await drop({ ...chernFiles('a'), ...chernFiles('b') });
    expect(await compute()).toMatch(/seeds a, b/);
  });

  test('a Hamiltonian that is replaced neither loses nor keeps the other files unasked', async (context) => {
    const { tab, drop, compute, press, quanta, notices } = await open(context);
    const { 'chern_hr.dat': hamiltonian, ...others } = chernFiles('chern');
    await drop({ ...others, 'chern_hr.dat': hamiltonian.slice(0, 200) });
    expect(await compute(IN_THE_GAP)).toMatch(/^Error: chern_hr.dat/);
    await drop({ 'chern_hr.dat': hamiltonian });
    expect(await notices()).toMatch(/earlier Hamiltonian: chern_centres.xyz, chern.win/);
    expect(await compute()).toMatch(/chern.win.*“Keep them”/);
    await press('Keep them');
    expect(await compute()).toMatch(/^Done/);
    expect([await quanta(), await notices()]).toEqual([expect.closeTo(1, 4), '']);

    await drop({ 'chern_hr.dat': hamiltonian });
    await press('Remove them');
    expect(await tab.locator('.files span').allInnerTexts()).toEqual(['chern_hr.dat']);
    expect(await notices()).toMatch(/^chern.win is not among the files/);
    expect(await compute()).toMatch(/^Error.*chern.win is not among the files/);
    await drop(others);
    expect(await notices()).toBe('');
    await drop({ 'mended_hr.dat': hamiltonian });
    expect(await notices()).toMatch(/mended.win is not.*were removed: .*chern.win/s);
  });

  test('a file that has changed on the disk is never taken for the old one', async (context) => {
    const { page, tab, compute, quanta } = await open(context);
    const files = chernFiles('changing');
    const pathOf = (name) => join(folder, name);
    let time = 1e9;
    async function save(name, text) {
      writeFileSync(pathOf(name), text);
      utimesSync(pathOf(name), (time += 10), time);
    }
    const choose = (names) => page.locator('#files').setInputFiles(names.map(pathOf));
    files['changing.win'] += 'fermi_energy = 0\n';
    for (const entry of Object.entries(files)) await save(...entry);
    await choose(Object.keys(files));
    expect(await compute({ ...IN_THE_GAP, fermi: '' })).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(1, 4);

    // Above both bands, in a file of the same size.
    await save('changing.win', files['changing.win'].replace('energy = 0', 'energy = 9'));
    expect(await compute()).toMatch(/changing.win: the file has changed.*choose it again/);
    for (const card of ['.scan', '.portrait'])
      expect(await tab.locator(`${card} .stale`).isVisible()).toBe(true);
    await choose(['changing.win']);
    expect(await compute()).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(0, 4);
    expect(await tab.locator('.scan .stale').isVisible()).toBe(false);

    // The same for a file that belongs to an option.
    const elements = ['1 1', '2 1', '1 2', '2 2'].map((pair) => `0 0 0 ${pair} 0 0 0 0 0 0`);
    await save('L.dat', ['L', 2, 1, ...elements, ''].join('\n'));
    await tab.locator('[name=orbital-matrices]').setInputFiles(pathOf('L.dat'));
    expect(await compute()).toMatch(/^Done/);
    await save('L.dat', '');
    expect(await compute()).toMatch(/L.dat: the file has changed/);
  });

  test('the options for a model go with it, and none is in force unseen', async (context) => {
    const { tab, set, drop, press, compute, quanta, headings, notices } = await open(context);
    await drop(chernFiles('first'));
    expect(await compute({ ...IN_THE_GAP, 'spin-degeneracy': '2' })).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(2, 4);
    expect(await headings()).toEqual(['Spin degeneracy: 2', 'Sheet conductance']);

    await drop(chernFiles('second'));
    expect(await notices()).toMatch(/for first_hr.dat, and are no longer in force. Spin degeneracy: 2/);
    expect(await compute()).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(1, 4);

    // Another Hamiltonian of the same seed name, and one that is taken off the list.
    writeFileSync(join(folder, 'S.dat'), 'S');
    await set({ projections: 'X: s', 'spin-order': 'blocked', symmetrize: true });
    await set({ magmom: '0 0 1' });
    await tab.locator('[name=spin-matrices]').setInputFiles(join(folder, 'S.dat'));
    const inForce = ['Spin order: blocked · Projections: X: s · Spin matrices: S.dat', 'Moments: 0 0 1'];
    for (const replace of [() => drop(chernFiles('second')), () => press('Remove second_hr.dat')]) {
      expect(await headings()).toEqual([...inForce, 'Sheet conductance']);
      await replace();
      expect(await headings()).toEqual(['Sheet conductance']);
      for (const part of ['.reading', '.symmetrising']) await tab.locator(`${part} .cleared button`).click();
    }
    await set({ example: 'Fe' });
    await set({ magmom: '0 0 2' });
    await set({ example: 'Pt' });
    expect(await headings()).toEqual(['Sheet conductance']);
  });
});
