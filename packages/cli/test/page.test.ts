// The page of hall serve, in Chromium. HALL_SCREENSHOTS=FOLDER keeps a picture of each tab at each width.
import { once } from 'node:events';
import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { preview } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { openBrowser } from '../../../tools/testing/browser.js';
import { maxDifference } from '../../../tools/testing/index.js';
import { createProgram } from '../dist/program.js';
import { chernFiles, expectRefusal, folder, HALL, hall, hallJson, start } from './hall.js';

let server, address, browser;

beforeAll(async () => {
  server = start([...HALL, 'serve', '--port', '0']);
  [address] = /http\S+/.exec((await once(server.child.stdout, 'data'))[0]);
});

afterAll(async () => {
  server.child.kill();
  await browser?.close();
});

/** A page that has finished its first calculation. It may log no error, and ask only for its own files. */
async function open(context, url = address, width = 1400) {
  browser ??= await openBrowser(context);
  const window = await browser.newContext({ viewport: { width, height: 800 } });
  const faults = [];
  window.on('request', (request) => {
    const isOwn = request.method() === 'GET' && request.url().startsWith(url) && !request.url().includes('?');
    if (!isOwn && !/^(blob|data):/.test(request.url())) faults.push(request.url());
  });
  const page = await window.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  onTestFinished(async () => {
    await window.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  const tab = page.locator('[role=tabpanel]:visible');
  const ended = async () => {
    await tab.locator('.status:is([data-state=done], [data-state=failed])').waitFor({ timeout: 90_000 });
    return tab.locator('.status p').innerText();
  };
  async function set(values) {
    await tab.locator('details').evaluateAll((all) => all.forEach((details) => (details.open = true)));
    for (const [name, value] of Object.entries(values)) {
      const control = tab.locator(`[name="${name}"]`);
      if (typeof value === 'boolean') await control.setChecked(value);
      else if (name === 'example' || name === 'lattice')
        await tab.locator(`label:has([value="${value}"])`).click();
      else if (await control.evaluate(({ tagName }) => tagName === 'SELECT'))
        await control.selectOption(value);
      else await control.fill(value);
    }
  }
  const submit = () => tab.getByRole('button', { name: 'Compute' }).click();
  async function compute(values = {}) {
    await set(values);
    await submit();
    return ended();
  }
  async function download(kind, card = 'scan') {
    const button = tab.locator(`.${card}`).getByRole('button', { name: `Download ${kind}` });
    const [file] = await Promise.all([page.waitForEvent('download'), button.click()]);
    return readFileSync(await file.path(), 'utf8');
  }
  async function drop(files) {
    const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
    const dataTransfer = await page.evaluateHandle((entries) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, entries);
    await page.dispatchEvent('body', 'drop', { dataTransfer });
  }
  expect(await ended()).toMatch(/^Done/);
  const json = async (card) => JSON.parse(await download('JSON', card));
  return { page, tab, ended, set, submit, compute, download, json, drop };
}

test('the server listens on loopback, and gives the files of the page and nothing else', async () => {
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await (await fetch(address)).text()).toMatch(/<title>hall/);
  expect((await fetch(`${address}package.json`)).status).toBe(404);
  expect((await fetch(address, { method: 'POST', body: 'x' })).status).toBe(405);
  expectRefusal(hall(`serve --port ${new URL(address).port}`), /is in use.*--port/);
  expectRefusal(hall('serve --port 70000'), /up to 65535/);
});

test('Cu has its reference values, and those of the command that the page prints', async (context) => {
  const { tab, compute, json, download } = await open(context);
  expect(await compute({ example: 'Cu', position: '--compare-position', threads: '2' })).toMatch(
    /^Done.*wasm kernels, 2 threads/,
  );
  const result = await json();
  // From a separate NumPy program.
  expect(Math.abs(result.orbital.value[100][2][0][1] + 1174.84)).toBeLessThan(1);
  expect(await tab.locator('.values').innerText()).toMatch(/−1174\.\d ± .*without the anomalous position/s);

  // Chromium and Node round sines and exponentials differently.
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

test('a long sum shows its progress and can be cancelled, and old results say that they are old', async (context) => {
  const { page, tab, set, submit, compute, json } = await open(context);
  await set({ example: 'Fe', mesh: '1000', threads: '2' });
  await submit();
  await tab.getByText(/% of [\d,]+ points, .* left/).waitFor();
  await tab.getByRole('button', { name: 'Cancel' }).click();
  expect(await tab.getByRole('status').innerText()).toBe('Cancelled.');
  expect(await tab.locator('.scan .stale').isVisible()).toBe(true);
  await expect.poll(() => page.workers().length, { timeout: 10_000 }).toBe(0);

  expect(await compute({ mesh: '8' })).toMatch(/^Done/);
  expect((await json()).settings).toMatchObject({ model: 'Fe (bundled)', mesh: [8, 8, 8] });
  expect(await tab.locator('.scan .stale').isVisible()).toBe(false);
});

test('dropped files give a Chern number however they were saved, and their name stays text', async (context) => {
  const { page, tab, drop, compute, json, download } = await open(context);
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
  expect(Math.abs((await json()).charge.value[0][0][1])).toBeCloseTo(1, 6);
  expect(await tab.locator('.scan .caption').innerText()).toContain(seed);
  expect(await page.locator('img[src=x]').count()).toBe(0);
  expect(await download('SVG')).toContain('&lt;img src=x');

  await drop({ ...others, [`${hr}.gz`]: gzipSync(hamiltonian.replace('-1.000000', '*********')) });
  expect(await compute()).toContain(`${hr}.gz:8:`);
  await drop({ ...chernFiles('a'), ...chernFiles('b') });
  expect(await compute()).toMatch(/seeds a, b/);
});

test('a second Hamiltonian of one seed name keeps no file of the first', async (context) => {
  const { tab, drop } = await open(context);
  const listed = () => tab.locator('.files span').allInnerTexts();
  await drop({ 'wannier90.win': 'first' });
  await drop({ 'wannier90_tb.dat': 'first' });
  await drop({ 'wannier90_wsvec.dat': 'first' });
  expect(await listed()).toEqual(['wannier90.win', 'wannier90_tb.dat', 'wannier90_wsvec.dat']);
  await drop({ 'wannier90.chk': 'second', 'wannier90.eig': 'second' });
  expect(await listed()).toEqual(['wannier90.chk', 'wannier90.eig']);
});

const IN_THE_GAP = {
  relative: false,
  fermi: '',
  temperature: '0',
  broadening: '0',
  mesh: '30,30,1',
  sheet: true,
};

test('a file that has changed on the disk is never taken for the old one', async (context) => {
  const { page, tab, compute, json } = await open(context);
  const files = chernFiles('changing');
  const pathOf = (name) => join(folder, name);
  let time = 1e9;
  async function save(name, text) {
    writeFileSync(pathOf(name), text);
    utimesSync(pathOf(name), (time += 10), time);
  }
  const choose = (names) => page.locator('#files').setInputFiles(names.map(pathOf));
  const quanta = async () => Math.abs((await json()).charge.value[0][0][1]);
  files['changing.win'] += 'fermi_energy = 0\n';
  for (const entry of Object.entries(files)) await save(...entry);
  await choose(Object.keys(files));
  expect(await compute(IN_THE_GAP)).toMatch(/^Done/);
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

test('the options for reading a model go with it, and none is in force unseen', async (context) => {
  const { tab, set, drop, compute, json } = await open(context);
  const headings = () => tab.locator('form summary code').allInnerTexts();
  await drop(chernFiles('first'));
  expect(await compute({ ...IN_THE_GAP, fermi: '0', 'spin-degeneracy': '2' })).toMatch(/^Done/);
  expect(Math.abs((await json()).charge.value[0][0][1])).toBeCloseTo(2, 4);
  expect(await headings()).toEqual(['--spin-degeneracy 2', '--sheet']);

  await drop(chernFiles('second'));
  expect(await compute()).toMatch(/^Done/);
  expect(Math.abs((await json()).charge.value[0][0][1])).toBeCloseTo(1, 4);

  // Another Hamiltonian of the same seed name, and one that is taken off the list.
  const remove = () => tab.getByRole('button', { name: 'Remove second_hr.dat' }).click();
  for (const replace of [() => drop(chernFiles('second')), remove]) {
    await set({ projections: 'X: s', 'spin-order': 'blocked' });
    await tab
      .locator('[name=spin-matrices]')
      .setInputFiles({ name: 'S.dat', mimeType: 'text/plain', buffer: Buffer.from('S') });
    expect((await headings())[0]).toMatch(/blocked.*X: s.*S.dat/);
    await replace();
    expect(await headings()).toEqual(['', '--sheet']);
  }
});

test('every flag for reading a model has a control, and reaches the reader', async (context) => {
  const { tab, drop, compute } = await open(context);
  const conductivity = createProgram().commands.find((command) => command.name() === 'conductivity');
  const flags = conductivity.options
    .filter(
      ({ helpGroupHeading, long }) => helpGroupHeading === 'Model:' && !/^--(symmetri.e|magmom)/.test(long),
    )
    .map(({ long }) => long);
  for (const flag of flags)
    expect(await tab.locator(`[name="${flag.slice(2)}"], [value="${flag}"]`).count(), flag).toBeGreaterThan(
      0,
    );

  await drop({ INCAR: 'ISPIN = 2' });
  await drop(chernFiles('chern'));
  expect(await tab.locator('.files li').first().innerText()).toMatch(/^INCAR\s+1 kB/);
  const reading = { checkpoint: '--no-checkpoint', trust: 'orbital', 'spin-axis': '0,0,0' };
  expect(await compute({ ...IN_THE_GAP, fermi: '0', ...reading })).toMatch(/the spin axis is no direction/);
  expect(await compute({ 'spin-axis': '' })).toMatch(/^Done/);
  expect(await tab.locator('.command').innerText()).toMatch(
    /^hall conductivity chern .*--no-checkpoint .*--trust orbital/,
  );
});

test('a bad setting is refused by its name on the page', async (context) => {
  const { tab, compute } = await open(context);
  const good = { mesh: '8', temperature: '0', broadening: '0', threads: '1' };
  for (const [bad, message] of [
    [{ mesh: '-3' }, /“Mesh”/],
    [{ temperature: '1,5' }, /“Temperature”/],
    [{ broadening: '-1' }, /broadening/i],
    [{ threads: '99' }, /1 to 32/],
  ]) {
    await compute({ ...good, ...bad });
    expect(await tab.getByRole('alert').innerText()).toMatch(message);
  }
});

test('the skyrmion tab gives the quantised steps, and the texture', async (context) => {
  const { page, tab, ended, compute, json, download } = await open(context);
  await page.getByRole('tab', { name: 'Skyrmions' }).click();
  await ended();
  await compute({ fermi: '-10,-8.7' });
  // From a separate NumPy program.
  const steps = (await json()).charge.value.map((sigma) => sigma[0][1]);
  expect(maxDifference(steps, [1, 4])).toBeLessThan(1e-6);
  expect(await tab.locator('.portrait .caption').innerText()).toMatch(/charge −1; 36 spins/);
  expect(await download('SVG', 'portrait')).toMatch(/Emergent.*--m0 1/s);
  for (const kind of ['JSON', 'CSV', 'SVG']) expect(await download(kind)).toMatch(/--coupling\s5/);
  expect(await compute({ size: '25' })).toMatch(/too large for a page/);
});

test.for([360, 800, 1400])('at %i px nothing overlaps or leaves the window', async (width, context) => {
  const { page, tab, ended } = await open(context, address, width);
  for (const name of ['Materials', 'Skyrmions']) {
    await page.getByRole('tab', { name }).click();
    await ended();
    for (const card of ['.scan', '.portrait']) await tab.locator(`${card} img`).first().waitFor();
    const boxes = await tab
      .locator('form, .status, .card')
      .evaluateAll((all) => all.map((element) => element.getBoundingClientRect().toJSON()));
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    expect(boxes.filter((a) => boxes.some((b) => a !== b && meet(a, b)))).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width);
    const { HALL_SCREENSHOTS } = process.env;
    if (HALL_SCREENSHOTS)
      await page.screenshot({ path: join(HALL_SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
  }
});

test('the exported files work from any path of another server', async (context) => {
  expect(hall('serve --export site').status).toBe(0);
  expectRefusal(hall('serve --export site'), /--export/);
  const other = await preview({
    ...{ root: folder, base: '/group/hall/', configFile: false, logLevel: 'error' },
    build: { outDir: 'site' },
    preview: { host: '127.0.0.1', port: 0 },
  });
  onTestFinished(() => other.close());
  const { compute, json } = await open(context, other.resolvedUrls.local[0]);
  await compute({ example: 'Cu', threads: '2' });
  expect(Math.abs((await json()).orbital.value[100][2][0][1] + 1174.84)).toBeLessThan(1);
});
