// Uses the page of hall serve as a user does, in each browser.
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { BROWSERS, openBrowser } from '../../../tools/testing/browser.js';
import { folder, HALL, start } from './hall.js';

/** In ms. A busy machine is slow. */
export const PATIENCE = { timeout: 90_000 };

/** For the model of `chernFiles`. */
export const IN_THE_GAP = {
  relative: false,
  fermi: '0',
  temperature: '0',
  broadening: '0',
  mesh: '30,30,1',
  sheet: true,
};

export const served = { address: '' };
const downloadsPath = join(folder, 'downloads');
let server;

beforeAll(async () => {
  mkdirSync(downloadsPath);
  server = start([...HALL, 'serve', '--port', '0']);
  [served.address] = /http\S+/.exec((await once(server.child.stdout, 'data'))[0]);
});

afterAll(() => server.child.kill());

/** Playwright hears of no download in Firefox, so the folder is watched. An unfinished file has a second name. */
async function takeDownload() {
  const paths = () => readdirSync(downloadsPath).map((name) => join(downloadsPath, name));
  const isWhole = (path) => !/\.(part|crdownload)$/.test(path) && statSync(path).size > 0;
  await expect.poll(() => paths().map(isWhole), PATIENCE).toEqual([true]);
  const [path] = paths();
  const text = readFileSync(path, 'utf8');
  rmSync(path);
  return text;
}

function userOf(page) {
  const tab = page.locator('[role=tabpanel]:visible');
  const status = () => tab.locator('.status p').innerText();
  async function ended() {
    await tab.locator('.status:not([data-state=running])').waitFor(PATIENCE);
    return status();
  }
  async function set(values) {
    await tab.locator('form details').evaluateAll((all) => all.forEach((details) => (details.open = true)));
    for (const [name, value] of Object.entries(values)) {
      const control = tab.locator(`[name="${name}"]`);
      if (typeof value === 'boolean') await control.setChecked(value);
      else if (name === 'example' || name === 'lattice')
        await tab.locator(`label:has([name=${name}][value="${value}"])`).click();
      else if (await control.evaluate(({ tagName }) => tagName === 'SELECT'))
        await control.selectOption(value);
      else await control.fill(value);
    }
  }
  const press = (name) => tab.getByRole('button', { name }).click();
  async function compute(values = {}) {
    await set(values);
    await press('Compute');
    return ended();
  }
  /** Ends the calculation that a tab starts by itself, if it still runs. */
  const skipFirst = () => tab.locator('.status button').dispatchEvent('click');
  const showTab = (name) => page.getByRole('tab', { name }).click();
  async function download(kind, card = 'scan') {
    await tab
      .locator(`.${card}`)
      .getByRole('button', { name: `Download ${kind}` })
      .click();
    return takeDownload();
  }
  const listed = () => page.locator('.files:not([aria-busy])').waitFor({ state: 'attached' });
  async function drop(files) {
    await page.evaluate(
      (entries) => {
        const { DataTransfer, DragEvent, document } = globalThis;
        const dataTransfer = new DataTransfer();
        for (const [name, base64] of entries)
          dataTransfer.items.add(
            new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name),
          );
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
      },
      Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')]),
    );
    await listed();
  }
  async function choose(paths) {
    await page.locator('#files').setInputFiles(paths);
    await listed();
  }
  const json = async (card) => JSON.parse(await download('JSON', card));
  const quanta = async () => Math.abs((await json()).charge.value[0][0][1]);
  const headings = () => tab.locator('form .in-force:visible').allInnerTexts();
  const notices = async () => (await tab.locator('.notice:visible').allInnerTexts()).join('\n');
  return {
    page,
    tab,
    status,
    ended,
    set,
    press,
    compute,
    skipFirst,
    showTab,
    download,
    drop,
    choose,
    json,
    quanta,
    headings,
    notices,
  };
}

/** `define` gets a function that opens the page. The page may log no error, and ask only for its own files. */
export function inEachBrowser(define) {
  describe.each(BROWSERS)('%s', (name) => {
    let browser;
    afterAll(() => browser?.close());
    define(async (context, { url = served.address, width = 1400, height = 800, first = false } = {}) => {
      browser ??= await openBrowser(context, name, { downloadsPath });
      const window = await browser.newContext({ viewport: { width, height } });
      window.setDefaultTimeout(PATIENCE.timeout);
      const faults = [];
      window.on('request', (request) => {
        const isOwn =
          request.method() === 'GET' && request.url().startsWith(url) && !request.url().includes('?');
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
      const user = userOf(page);
      if (first) expect(await user.ended()).toMatch(/^Done/);
      else await user.skipFirst();
      return { ...user, browserName: name };
    });
  });
}
