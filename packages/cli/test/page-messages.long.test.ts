// Messages on the page name its controls, and never a flag or an option of a library.
import { buildModel, encodeModel } from '@hall/wannier';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { withFlags } from '../dist/option-names.js';
import { createProgram } from '../dist/program.js';
import { chernFiles } from './hall.js';
import { IN_THE_GAP, inEachBrowser } from './page.js';

const BUNDLE = join(import.meta.dirname, '../dist/page');
const FLAG = /(?<![\w-])--[a-z][a-z\d-]*/g;
const NO_CONTROL = /not on this page/;

const { commands } = await createProgram();
const optionsOf = (name) => commands.find((command) => command.name() === name).options;
const allOptions = (command) => [...command.options, ...command.commands.flatMap(allOptions)];
const HALL_OPTIONS = commands.flatMap(allOptions);

/** The texts in the page's code that name an option which has a flag. What a template fills in becomes "X". */
function textsWithFlags() {
  const flags = new Set(HALL_OPTIONS.map(({ long }) => long));
  const texts = new Set();
  function visit(node) {
    const text = ts.isTemplateExpression(node)
      ? [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join('X')
      : ts.isStringLiteralLike(node) && node.text;
    if (
      text &&
      /\w \S/.test(text) &&
      !text.includes('--') &&
      withFlags(text)
        .match(FLAG)
        ?.some((flag) => flags.has(flag))
    )
      texts.add(text);
    ts.forEachChild(node, visit);
  }
  for (const name of readdirSync(BUNDLE).filter((name) => name.endsWith('.js'))) {
    const code = readFileSync(join(BUNDLE, name), 'utf8');
    visit(ts.createSourceFile(name, code, ts.ScriptTarget.Latest));
  }
  return [...texts];
}

const MESSAGES = textsWithFlags();

inEachBrowser((open) => {
  test('whatever names an option in the libraries names a control on the page', async (context) => {
    const { page, tab, drop, compute } = await open(context);
    expect(MESSAGES.length).toBeGreaterThan(60);
    const hasControl = async (flag) =>
      (await page.locator(`[name="${flag.slice(2)}"], [value="${flag}"]`).count()) > 0;
    const named = new Set(MESSAGES.flatMap((text) => withFlags(text).match(FLAG)));
    for (const { long } of ['conductivity', 'skyrmion'].flatMap(optionsOf))
      if (named.has(long)) expect(await hasControl(long), long).toBe(true);

    // A stored model brings its notes along, and those may name any flag of the command that made it.
    const stored = HALL_OPTIONS.map(({ long }) => `Change it (${long} 2), or leave out ${long}.`);
    const messages = [...MESSAGES, ...new Set(stored)];
    const model = buildModel({
      lattice: [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
      orbitals: [{ position: [0, 0, 0] }],
      hoppings: [{ row: 0, column: 0, cell: [1, 0, 0], value: -1 }],
    });
    const notes = messages.map((message, at) => ({
      level: at % 2 ? 'info' : 'warning',
      code: `note-${at}`,
      message: `§${message}`,
    }));
    await drop({ 'noted.hall': await encodeModel({ ...model, notes }) });
    expect(await compute({ relative: false, fermi: '0', mesh: '4' })).toMatch(/^Done/);
    const shown = await tab.locator('.results li', { hasText: '§' }).allInnerTexts();
    expect(shown.length).toBe(messages.length);
    expect(shown.filter((text) => /--[a-z]|\bthe option\b|: (true|false)/.test(text))).toEqual([]);
    const controlled = new Set(optionsOf('conductivity').map((option) => option.attributeName()));
    expect(
      shown.filter((text) => text.match(/\b[a-z]+[A-Z]\w+/g)?.some((name) => controlled.has(name))),
    ).toEqual([]);
    expect(shown).toEqual(
      expect.arrayContaining([
        '§Untick “Sheet conductance”.',
        '§Fill in “Tolerance”, or clear “Most k-points”.',
        '§Reset “Spin order”, or set it to X.',
        '§X “Leave it out” under “Anomalous position” gives the value without it.',
      ]),
    );
  });

  test.for([
    ['Materials', { example: 'Cu', symmetrize: true, mesh: '2', fermi: '0' }],
    ['Skyrmions', { size: '3', mesh: '2', fermi: '' }],
  ])('in %s, the refusal of any field names only controls of that tab', async ([name, quick], context) => {
    const { tab, showTab, skipFirst, set, compute } = await open(context);
    await showTab(name);
    await skipFirst();
    await set(quick);
    const fields = await tab
      .locator('input:not([type]):enabled')
      .evaluateAll((all) => all.map(({ name, value }) => [name, value]));
    expect(fields.length).toBeGreaterThan(10);
    for (const [field, usual] of fields) {
      const said = [
        await compute({ [field]: '-100000' }),
        ...(await tab.locator('.results li').allInnerTexts()),
      ].join('\n');
      expect(said, field).not.toMatch(FLAG);
      expect(said, field).not.toMatch(NO_CONTROL);
      expect(said, field).not.toMatch(/calculation failed/);
      await set({ [field]: usual });
    }
  });

  test('the name of a file is never taken for a flag, and a faulty option is never taken for a file', async (context) => {
    const { drop, compute } = await open(context);
    const files = chernFiles('--mesh (--sheet)');
    await drop(files);
    expect(await compute({ ...IN_THE_GAP, projections: 'f=0,0,0: q' })).toMatch(/^Error: “Projections”/);
    await drop({ ...files, '--mesh (--sheet)_hr.dat': 'cut' });
    expect(await compute()).toMatch(/^Error: --mesh \(--sheet\)_hr.dat/);
  });

  test('every flag for reading a model has a control, and reaches the reader', async (context) => {
    const { tab, drop, compute } = await open(context);
    const flags = optionsOf('conductivity')
      .filter(({ helpGroupHeading, long }) => helpGroupHeading === 'Model:' && long !== '--symmetrise')
      .map(({ long }) => long);
    for (const flag of flags)
      expect(await tab.locator(`[name="${flag.slice(2)}"], [value="${flag}"]`).count(), flag).toBeGreaterThan(
        0,
      );

    await drop({ INCAR: 'ISPIN = 2' });
    await drop(chernFiles('chern'));
    expect(await tab.locator('.files li').first().innerText()).toMatch(/^INCAR\s+1 kB/);
    const reading = { checkpoint: '--no-checkpoint', trust: 'orbital', 'spin-axis': '0,0,0' };
    expect(await compute({ ...IN_THE_GAP, ...reading })).toMatch(/the spin axis is no direction/);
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
      [{ broadening: '-1' }, /“Broadening”/],
      [{ threads: '99' }, /1 to 32 \(“Workers”/],
    ]) {
      await compute({ ...good, ...bad });
      expect(await tab.getByRole('alert').innerText()).toMatch(message);
    }
  });
});
