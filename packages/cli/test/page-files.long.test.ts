// The files that a user drops on the page.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { archiveOf } from '../../wannier/test/wanniertools-files.js';
import { chernFiles, folder, HALL } from './hall.js';
import { IN_THE_GAP, inEachBrowser } from './page.js';

/** The Chern insulator of `chernFiles`, in the other forms that a model can have. */
async function otherForms() {
  const hr = chernFiles('c')['c_hr.dat'];
  const input =
    "&TB_FILE\nHrfile = 'hoppings.txt'\n/\n&SYSTEM\nSOC = 1\nE_FERMI = 0\n/\nLATTICE\nAngstrom\n3 0 0\n0 3 0\n0 0 20\n" +
    'ATOM_POSITIONS\n1\nDirect\nC 0 0 0\nPROJECTORS\n1\nC s\n';
  const definition = {
    lattice: [
      [3, 0],
      [0, 3],
    ],
    spinDegeneracy: 1,
    orbitals: [1, -1].map((energy) => ({ position: [0, 0], energy })),
    hoppings: hr
      .trim()
      .split('\n')
      .slice(4)
      .map((line) => line.split(' ').map(Number))
      .filter(([x, y]) => x + y > 0)
      .map(([x, y, , row, column, re, im]) => ({
        row: row - 1,
        column: column - 1,
        cell: [x, y],
        value: { re, im },
      })),
  };
  return [
    { 'my-run': input, 'hoppings.txt': hr, 'WT.out': 'a log' },
    { 'wt.in': input, 'hr.tar.gz': await archiveOf({ '._hoppings.txt': 'attributes', 'hoppings.txt': hr }) },
    { 'chern.json': JSON.stringify(definition) },
  ];
}

inEachBrowser((open) => {
  test('a WannierTools folder and a JSON model open, as they do for the printed command', async (context) => {
    const { tab, set, choose, compute, quanta, notices } = await open(context);
    await set(IN_THE_GAP);
    for (const files of await otherForms()) {
      const cwd = mkdtempSync(join(folder, 'form'));
      for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
      await choose(Object.keys(files).map((name) => join(cwd, name)));
      expect(await compute()).toMatch(/^Done/);
      expect(await quanta()).toBeCloseTo(1, 4);
      expect(await notices()).not.toMatch(/not among/);
      const words = (await tab.locator('.command').innerText()).split(' ').slice(1);
      const { charge } = JSON.parse(
        execFileSync(HALL[0], [HALL[1], ...words, '--json', '--quiet'], { cwd, stdio: 'pipe' }),
      );
      expect(Math.abs(charge.value[0][0][1])).toBeCloseTo(1, 4);
    }
  });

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
    expect(await notices()).toMatch(/earlier model: chern_centres.xyz, chern.win/);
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
    const { tab, choose, compute, quanta, browserName } = await open(context);
    const files = chernFiles('changing');
    const pathOf = (name) => join(folder, name);
    let time = 1e9;
    async function save(name, text) {
      writeFileSync(pathOf(name), text);
      utimesSync(pathOf(name), (time += 10), time);
    }
    files['changing.win'] += 'fermi_energy = 0\n';
    for (const entry of Object.entries(files)) await save(...entry);
    await choose(Object.keys(files).map(pathOf));
    expect(await compute({ ...IN_THE_GAP, fermi: '' })).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(1, 4);

    // Above both bands, in a file of the same size.
    await save('changing.win', files['changing.win'].replace('energy = 0', 'energy = 9'));
    // Firefox reads a file as it is now.
    if (browserName === 'Chromium') {
      expect(await compute()).toMatch(/changing.win: the file has changed.*choose it again/);
      await choose([pathOf('changing.win')]);
    }
    expect(await compute()).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(0, 4);
    expect(await tab.locator('.scan .stale').isVisible()).toBe(false);

    // The same for a file that belongs to an option.
    const elements = ['1 1', '2 1', '1 2', '2 2'].map((pair) => `0 0 0 ${pair} 0 0 0 0 0 0`);
    await save('L.dat', ['L', 2, 1, ...elements, ''].join('\n'));
    await tab.locator('[name=orbital-matrices]').setInputFiles(pathOf('L.dat'));
    expect(await compute()).toMatch(/^Done/);
    await save('L.dat', '');
    expect(await compute()).toMatch(/^Error: L.dat/);
    rmSync(pathOf('L.dat'));
    expect(await compute()).toMatch(/L.dat: the file has changed or moved/);
    for (const card of ['.scan', '.portrait'])
      expect(await tab.locator(`${card} .stale`).isVisible()).toBe(true);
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
