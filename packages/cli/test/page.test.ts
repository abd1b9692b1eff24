// The results of the page, and its layout. HALL_SCREENSHOTS=FOLDER keeps a picture of each tab at each width.
import { mkdtempSync } from 'node:fs';
import { basename, join } from 'node:path';
import { preview } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';
import { inEachBrowser, served } from './page.js';

test('the server listens on loopback, and gives the files of the page and nothing else', async () => {
  const { address } = served;
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await (await fetch(address)).text()).toMatch(/<title>hall/);
  expect((await fetch(`${address}package.json`)).status).toBe(404);
  expect((await fetch(address, { method: 'POST', body: 'x' })).status).toBe(405);
  expectRefusal(hall(`serve --port ${new URL(address).port}`), /is in use.*--port/);
  expectRefusal(hall('serve --port 70000'), /up to 65535/);
});

inEachBrowser((open) => {
  test('Cu has its reference values, and those of the command that the page prints', async (context) => {
    const { tab, compute, json, download } = await open(context);
    expect(await compute({ example: 'Cu', position: '--compare-position', threads: '2' })).toMatch(
      /^Done.*wasm kernels, 2 threads/,
    );
    const result = await json();
    // From a separate NumPy program.
    expect(Math.abs(result.orbital.value[100][2][0][1] + 816.56)).toBeLessThan(1);
    expect(await tab.locator('.values').innerText()).toMatch(/−816\.\d ± .*without the anomalous position/s);

    // Browsers and Node round sines and exponentials differently.
    const line = (await tab.locator('.command').innerText()).replace('hall ', '');
    const tensors = ({ orbital, withoutPosition }) => [
      orbital.value,
      orbital.error,
      withoutPosition.orbital.value,
    ];
    const command = hallJson(line);
    expect(maxDifference(tensors(result), tensors(command))).toBeLessThan(1e-6);
    const csv = (await download('CSV')).trimEnd().split('\n');
    expect([csv[0], csv.length]).toEqual([hall(`${line} --csv`).stdout.split('\n')[0], 202]);
    expect(await download('SVG')).toMatch(
      /^<svg.*Orbital Hall.*>command=hall conductivity .*--compare-position/s,
    );
    expect(result.settings.input).toEqual(command.settings.input);
    for (const kind of ['JSON', 'CSV', 'SVG'])
      expect(await download(kind, 'portrait')).toContain('hall bands --example Cu');
    const bands = [await json('portrait'), hallJson('bands --example Cu')].map(
      ({ energies }) => energies.value,
    );
    expect(maxDifference(bands[0], bands[1])).toBeLessThan(1e-9);
  });

  test('the skyrmion tab gives the quantised steps, and the texture', async (context) => {
    const { tab, showTab, skipFirst, compute, json, download } = await open(context);
    await showTab('Skyrmions');
    await skipFirst();
    await compute({ fermi: '-10,-8.7' });
    // From a separate NumPy program.
    const steps = (await json()).charge.value.map((sigma) => sigma[0][1]);
    expect(maxDifference(steps, [1, 4])).toBeLessThan(1e-6);
    expect(await tab.locator('.portrait .caption').innerText()).toMatch(/charge −1; 36 spins/);
    expect(await download('SVG', 'portrait')).toMatch(/Emergent.*--m0 1/s);
    for (const kind of ['JSON', 'CSV', 'SVG']) expect(await download(kind)).toMatch(/--coupling\s5/);
    // Four electrons in the 36 sites fill the bands below the second step.
    expect(await compute({ fermi: '', electrons: String(4 / 36), mesh: '12' })).toMatch(/^Done/);
    expect((await json()).charge.value.map((sigma) => sigma[0][1])).toEqual([expect.closeTo(4, 2)]);
    expect(await compute({ size: '25' })).toMatch(/too large for a page/);
  });

  test('at any width nothing overlaps or leaves the window', async (context) => {
    const { page, tab, showTab, ended, browserName } = await open(context, { first: true });
    for (const name of ['Materials', 'Skyrmions']) {
      await showTab(name);
      expect(await ended()).toMatch(/^Done/);
      for (const card of ['.scan', '.portrait']) await tab.locator(`${card} img`).first().waitFor();
      for (const width of [1400, 800, 360]) {
        await page.setViewportSize({ width, height: 800 });
        const boxes = await tab
          .locator('form, .status, .card')
          .evaluateAll((all) => all.map((element) => element.getBoundingClientRect().toJSON()));
        const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        expect(boxes.filter((a) => boxes.some((b) => a !== b && meet(a, b)))).toEqual([]);
        const root = 'document.documentElement';
        expect(await page.evaluate(`${root}.scrollWidth - ${root}.clientWidth`)).toBe(0);
        const { HALL_SCREENSHOTS } = process.env;
        const path = HALL_SCREENSHOTS && join(HALL_SCREENSHOTS, `${name}-${width}-${browserName}.png`);
        if (path) await page.screenshot({ path, fullPage: true, caret: 'initial' });
      }
    }
  });

  test('on a phone, upright or on its side, a result or a refusal comes into view', async (context) => {
    const { page, tab, compute } = await open(context, { width: 360, height: 640 });
    const isInView = (selector) =>
      tab
        .locator(selector)
        .first()
        .evaluate((element) => {
          const { top, bottom } = element.getBoundingClientRect();
          return top >= 0 && bottom > top && bottom <= globalThis.innerHeight;
        });
    expect(await page.evaluate('scrollY')).toBe(0);
    expect(await compute({ example: 'Cu', mesh: 'x' })).toMatch(/“Mesh”/);
    expect(await isInView('[role=alert]')).toBe(true);
    for (const size of [
      { width: 360, height: 640 },
      { width: 800, height: 360 },
    ]) {
      await page.setViewportSize(size);
      expect(await compute({ mesh: '4', threads: '1' })).toMatch(/^Done/);
      expect([await isInView('.status'), await isInView('.values tr')]).toEqual([true, true]);
    }
  });

  test('the exported files work from any path of another server', async (context) => {
    const site = basename(mkdtempSync(join(folder, 'site')));
    expect(hall(`serve --export ${site}`).status).toBe(0);
    expectRefusal(hall(`serve --export ${site}`), /--export/);
    const other = await preview({
      ...{ root: folder, base: '/group/hall/', configFile: false, logLevel: 'error' },
      build: { outDir: site },
      preview: { host: '127.0.0.1', port: 0 },
    });
    onTestFinished(() => other.close());
    const { compute, json } = await open(context, { url: other.resolvedUrls.local[0] });
    await compute({ example: 'Cu', threads: '2' });
    expect(Math.abs((await json()).orbital.value[100][2][0][1] + 816.56)).toBeLessThan(1);
  });
});
