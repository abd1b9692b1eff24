// Calculations on the page that take long, and what outlasts a reload.
import { expect, test } from 'vitest';
import { chernFiles } from './hall.js';
import { IN_THE_GAP, inEachBrowser, PATIENCE } from './page.js';

inEachBrowser((open) => {
  test('a long sum shows its progress and can be cancelled, and old results say that they are old', async (context) => {
    const { page, tab, set, press, compute, json } = await open(context, { first: true });
    await set({ example: 'Cu', mesh: '1000', threads: '2' });
    await press('Compute');
    await tab.getByText(/% of [\d,]+ points, .* left/).waitFor();
    await press('Cancel');
    expect(await tab.getByRole('status').innerText()).toBe('Cancelled.');
    expect(await tab.locator('.scan .stale').isVisible()).toBe(true);
    await expect.poll(() => page.workers().length, PATIENCE).toBe(0);

    expect(await compute({ mesh: '8' })).toMatch(/^Done/);
    expect((await json()).settings).toMatchObject({ model: 'Cu (bundled)', mesh: [8, 8, 8] });
    expect(await tab.locator('.scan .stale').isVisible()).toBe(false);
  });

  test('a running sum outlasts any setting that is refused, and yields to one that is not', async (context) => {
    const { page, tab, set, press, status, compute, json } = await open(context);
    const good = { example: 'Cu', mesh: '1000', broadening: '0.025', 'max-points': '', threads: '1' };
    const done = () => tab.locator('progress').evaluate((bar) => bar.value);
    await set(good);
    await press('Compute');
    await expect.poll(done, PATIENCE).toBeGreaterThan(0);
    // Refused by the form, by the checks of a request, and by those of the sum itself.
    for (const [name, value, message] of [
      ['example', '', /“Model”/],
      ['mesh', '4o', /“Mesh”/],
      ['broadening', '-1', /“Broadening”/],
      ['max-points', '10', /“Most k-points”/],
    ]) {
      const before = await done();
      await set({ [name]: value });
      await press('Compute');
      await expect.poll(status, PATIENCE).toMatch(message);
      expect(await status()).toMatch(/goes on.*% of 1,000,000,000 points/s);
      const after = await done();
      expect(after).toBeGreaterThanOrEqual(before);
      await expect.poll(done, PATIENCE).toBeGreaterThan(after);
      await set({ [name]: good[name] });
    }
    expect(await compute({ mesh: '6' })).toMatch(/^Done/);
    expect((await json()).settings.mesh).toEqual([6, 6, 6]);
    await expect.poll(() => page.workers().length, PATIENCE).toBe(1);
  });

  test('a large skyrmion cell shows that it advances, before its sum and in it', async (context) => {
    const { tab, showTab, skipFirst, set, press, status } = await open(context);
    await showTab('Skyrmions');
    await skipFirst();
    await set({ size: '9', mesh: '100', threads: '1' });
    const said = await tab.locator('.status').evaluateHandle((line) => {
      const texts = [];
      new globalThis.MutationObserver(() => texts.push(line.textContent)).observe(line, {
        childList: true,
        subtree: true,
      });
      return texts;
    });
    await press('Compute');
    await expect.poll(status, PATIENCE).toMatch(/[1-9]% of 10,000 points.*\(\d+:\d\d so far\)/);
    const counts = (await said.jsonValue()).flatMap(
      (text) => /symmetry… (\d+) diagonalisation/.exec(text)?.[1] ?? [],
    );
    expect(new Set(counts).size).toBeGreaterThan(1);
  });

  test('a reload keeps the settings and the tab, and repeats only a calculation that ended', async (context) => {
    const { page, tab, showTab, skipFirst, set, press, compute, ended, headings } = await open(context);
    const command = () => tab.locator('.command').innerText();
    await tab.locator('[value=spin][name=responses]').uncheck();
    await set({ example: 'Cu', mesh: '4', position: '--no-position', 'no-symmetry': true, relative: false });
    expect(await compute()).toMatch(/^Done/);
    const line = await command();
    expect(line).toMatch(/--example Cu.*--mesh 4 --no-position --no-symmetry --responses charge,orbital/);
    await showTab('Skyrmions');
    await skipFirst();
    await set({ lattice: 'square', size: '24' });
    await page.reload();
    expect(await ended()).toMatch(/settings were kept/);
    expect(await tab.locator('[name=size]').inputValue()).toBe('24');
    expect(await tab.locator('[value=square]').isChecked()).toBe(true);
    await showTab('Materials');
    expect(await ended()).toMatch(/^Done/);
    expect([await command(), await headings()]).toEqual([line, ['Sum the whole zone']]);

    await press('Restore the usual settings');
    await expect.poll(headings).toEqual([]);
    await page.reload();
    expect(await tab.locator('[name=mesh]').inputValue()).toBe('48');
  });

  test('after a reload, the options for reading files wait until they are asked for', async (context) => {
    const { page, drop, press, compute, ended, quanta, notices } = await open(context);
    await drop(chernFiles('wannier90'));
    expect(await compute({ ...IN_THE_GAP, 'spin-degeneracy': '2' })).toMatch(/^Done/);
    await page.reload();
    expect(await ended()).toMatch(/Drop these again: wannier90.win, .*wannier90_hr.dat/);
    await drop(chernFiles('wannier90'));
    expect(await compute()).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(1, 4);
    expect(await notices()).toMatch(/before the reload.*Spin degeneracy: 2/);
    await press('Use them again');
    expect(await compute()).toMatch(/^Done/);
    expect(await quanta()).toBeCloseTo(2, 4);
  });
});
