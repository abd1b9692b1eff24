// Wannier functions from .amn, .mmn and .eig files, against Wannier90.
import { bands, wannieriseFiles } from '@hall/wannier';
import { readModel, wannieriseSeed } from '@hall/wannier/node';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { hasProgram, maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';

const EXAMPLES = '/usr/share/doc/wannier90/examples';
const folder = mkdtempSync(join(tmpdir(), 'hall-construct-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** The text of each file of a seed, by its ending. */
function textsOf(seed) {
  const read = (path) =>
    existsSync(path)
      ? readFileSync(path)
      : existsSync(`${path}.gz`) && gunzipSync(readFileSync(`${path}.gz`));
  return Object.fromEntries(
    ['win', 'amn', 'mmn', 'eig']
      .map((kind) => [kind, read(`${seed}.${kind}`)])
      .flatMap(([kind, bytes]) => (bytes ? [[kind, bytes.toString()]] : [])),
  );
}

const sourcesOf = (texts) =>
  Object.entries(texts).map(([kind, text]) => ({ name: `x.${kind}`, bytes: Buffer.from(text) }));

function spreadIn(wout) {
  const last = (name) => Number([...wout.matchAll(new RegExp(`Omega ${name} += +(\\S+)`, 'g'))].at(-1)[1]);
  return [last('I'), last('D'), last('OD'), last('Total')];
}

const partsOf = ({ spread: { value } }) => [value.invariant, value.diagonal, value.offDiagonal, value.total];

test("Fe-small has Wannier90's spread and bands", async (context) => {
  needReferenceData(context);
  const seed = referencePath('wannier/Fe-small/Fe');
  const { report, model } = await wannieriseSeed(seed);
  const expected = spreadIn(gunzipSync(readFileSync(`${seed}.wout.gz`)).toString());
  expect(maxDifference(partsOf(report), expected)).toBeLessThan(1e-5);
  expect(Math.abs(report.spread.value.invariant - expected[0])).toBeLessThan(5e-7);
  const kPoints = [[0.13, 0.31, -0.2]];
  expect(
    maxDifference(bands(model, kPoints).value, bands(await readModel(seed), kPoints).value),
  ).toBeLessThan(2e-3);
  expect(model.spin.source).toBe('supplied');
});

test.for(['example01/gaas', 'example02/lead', 'example03/silicon', 'example04/copper'])(
  '%s is localised as by Wannier90',
  async (name, context) => {
    if (!hasProgram('wannier90.x') || !existsSync(join(EXAMPLES, `${name}.win`)))
      context.skip('Wannier90 or its examples are absent');
    const texts = textsOf(join(EXAMPLES, name));
    for (const [kind, text] of Object.entries(texts))
      writeFileSync(join(folder, `${basename(name)}.${kind}`), text.replace(/^.*_plot.*$/gm, ''));
    execFileSync('wannier90.x', [basename(name)], { cwd: folder, env: peerEnvironment() });
    const { report } = await wannieriseFiles(sourcesOf(texts));
    const [invariant, , , total] = spreadIn(readFileSync(join(folder, `${basename(name)}.wout`), 'utf8'));
    expect(
      maxDifference([report.spread.value.invariant, report.spread.value.total], [invariant, total]),
    ).toBeLessThan(5e-6);
  },
);

test('a seed that pw2wannier90 wrote for one spin has one electron in each state', async (context) => {
  const seed = join(EXAMPLES, 'example03/silicon');
  if (!existsSync(`${seed}.win`)) context.skip("Wannier90's examples are absent");
  for (const [kind, text] of Object.entries(textsOf(seed))) writeFileSync(join(folder, `one.${kind}`), text);
  writeFileSync(join(folder, 'one.pw2wan'), "&inputpp\n seedname = 'one'\n spin_component = 'up'\n/\n");
  expect((await wannieriseSeed(join(folder, 'one'), { localise: 0 })).model.spinDegeneracy).toBe(1);
});

describe('windows', () => {
  const seed = join(EXAMPLES, 'example03/silicon');
  const silicon = (context, options, change = (texts) => texts) => {
    if (!existsSync(`${seed}.win`)) context.skip("Wannier90's examples are absent");
    return wannieriseFiles(sourcesOf(change(textsOf(seed))), { localise: 0, ...options });
  };

  test.for([
    ['outer', 9, /outer window holds \d states at k-point \d+ \(.*\), too few for 8 functions/, -0.02],
    [
      'frozen',
      16.9,
      /frozen window holds \d+ states at k-point \d+ \(.*\), too many for 8|miss band \d+ at k-point/,
      0.02,
    ],
  ])(
    'the %s window to %d eV is refused, with the very value that works',
    async ([name, edge, problem, further], context) => {
      const error = await silicon(context, { [name]: edge }).catch((thrown) => thrown);
      expect(error.message).toMatch(problem);
      const advised = Number(/_max = (\S+) eV/.exec(error.remedy)[1]);
      expect((await silicon(context, { [name]: advised })).report.windows.value[name][1]).toBe(advised);
      await expect(silicon(context, { [name]: advised + further })).rejects.toThrow(/k-point/);
    },
  );

  test('a projection that misses the bands is named, with its k-point', async (context) => {
    const withoutThird = (texts) => ({ ...texts, amn: texts.amn.replace(/^( +\d+ +3 +5) .*$/gm, '$1 0 0') });
    await expect(silicon(context, {}, withoutThird)).rejects.toThrow(
      /at k-point 5 \(.*\), projection 3 adds nothing/,
    );
  });

  test('the default outer one ends below every highest band, and in no multiplet', async (context) => {
    const texts = () => textsOf(seed);
    const { report } = await silicon(context, { frozen: false }, (given) => ({
      ...given,
      win: given.win.replace(/^dis_win_max.*/m, ''),
    }));
    const levels = texts()
      .eig.trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/).map(Number));
    const top = report.windows.value.outer[1];
    const ceiling = Math.min(...levels.filter(([band]) => band === 12).map(([, , energy]) => energy));
    expect(ceiling - top).toBeGreaterThan(0);
    expect(ceiling - top).toBeLessThan(0.01);
    expect(Math.min(...levels.map(([, , energy]) => Math.abs(energy - top)))).toBeGreaterThan(1e-4);
  });

  test.for([
    [
      'a file that is cut short',
      (texts) => ({ ...texts, amn: texts.amn.split('\n').slice(0, 900).join('\n') }),
      /x.amn/,
    ],
    [
      'other counts',
      (texts) => ({ ...texts, win: texts.win.replace(/num_wann.*/, 'num_wann = 7') }),
      /8 projections .* 7 functions/,
    ],
    [
      'an unsupported keyword',
      (texts) => ({ ...texts, win: `site_symmetry = true\n${texts.win}` }),
      /x.win:1: site_symmetry/,
    ],
    ['no overlaps', ({ win, amn, eig }) => ({ win, amn, eig }), /no .mmn file/],
  ])('refuses %s', async ([, change, message], context) => {
    await expect(silicon(context, {}, change)).rejects.toThrow(message);
  });
});
