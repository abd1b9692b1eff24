// Writes the table of docs/metals.md and its two figures.
// Usage: node document.js [--threads N] [--run-dir FOLDER]      The folder keeps the zone sums.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { hallConductivity } from '@hall/kubo/node';
import { readyMetal, readyMetals } from '@hall/metals/node';
import { readModel } from '@hall/wannier/node';
import { format, resolveConfig } from 'prettier';
import { fermiCurves, trends } from './figures.js';

const DOCS = join(import.meta.dirname, '../../../docs');

/** A value agrees with the paper's within this share of it, or within this many (ħ/e) S/cm. */
const [SHARE, MARGIN] = [0.1, { spin: 35, orbital: 200 }];

const RESPONSES = ['spin', 'orbital'];
const LEVELS = Array.from({ length: 121 }, (_, at) => (at - 80) / 10);

const { values: flags } = parseArgs({
  options: { threads: { type: 'string' }, 'run-dir': { type: 'string' } },
});

async function sum({ file, paper: { temperature, broadening } }, options) {
  const key = createHash('sha256').update(readFileSync(file)).update(JSON.stringify(options)).digest('hex');
  return hallConductivity(await readModel(file), {
    ...{ temperature, broadening, responses: RESPONSES, ...options },
    threads: flags.threads && Number(flags.threads),
    runDir: flags['run-dir'] && join(flags['run-dir'], key.slice(0, 20)),
  });
}

/** σ^y_zx at each level. */
const componentOf = (tensors) => tensors.map((tensor) => tensor[1][2][0]);

async function rowOf(metal) {
  const result = await sum(metal, {});
  const entries = RESPONSES.map((name) => {
    const [value, error, modelError] = ['value', 'error', 'modelError'].map(
      (part) => componentOf(result[name][part])[0],
    );
    const paper = metal.paper[name];
    const agrees = Math.abs(value - paper) <= Math.max(SHARE * Math.abs(paper), MARGIN[name]);
    return [name, { value, error, modelError, paper, agrees }];
  });
  console.error(metal.name);
  return { metal, ...Object.fromEntries(entries) };
}

async function curvesOf(name) {
  const metal = readyMetal(name);
  const result = await sum(metal, { mesh: 80, fermi: LEVELS, relative: true, comparePosition: true });
  const both = (response) => [result, result.withoutPosition].map((one) => componentOf(one[response].value));
  return { metal, levels: LEVELS, spin: both('spin'), orbital: both('orbital') };
}

function tableOf(rows) {
  const whole = (x) => String(Math.round(x)).replace('-', '−');
  const cells = ({ paper, value, error, modelError, agrees }) => [
    whole(paper),
    agrees ? whole(value) : `**${whole(value)}**`,
    ...[error, modelError].map((x) => Math.ceil(x)),
  ];
  const heading = ['Spin', 'Orbital'].flatMap((kind) => [
    `${kind}, paper`,
    'hall',
    '`error`',
    '`modelError`',
  ]);
  const lines = [
    ['Metal', '`--metal`', ...heading],
    ['-', '-', ...heading.map(() => '-:')],
    ...rows.map(({ metal, spin, orbital }) => [
      metal.label,
      `\`${metal.name}\``,
      ...cells(spin),
      ...cells(orbital),
    ]),
  ];
  const agreeing = rows.filter(({ spin, orbital }) => spin.agrees && orbital.agrees);
  return [
    lines.map((line) => `| ${line.join(' | ')} |`).join('\n'),
    `In ${agreeing.length} of these ${rows.length} rows, both values lie within ${100 * SHARE}% of the paper's, or within ${MARGIN.spin} (spin) and ${MARGIN.orbital} (orbital) (ħ/e) S/cm. A value that does not is in bold.`,
  ].join('\n\n');
}

const [rows, curves] = [[], []];
for (const metal of readyMetals()) rows.push(await rowOf(metal));
for (const name of ['W', 'Pt', 'Cu']) curves.push(await curvesOf(name));

writeFileSync(join(DOCS, 'images/metals-trends.svg'), await trends(rows));
writeFileSync(join(DOCS, 'images/metals-fermi-level.svg'), await fermiCurves(curves));
const page = join(DOCS, 'metals.md');
const text = readFileSync(page, 'utf8').replace(
  /(?<=<!-- written by .*document\.js -->)[^]*(?=<!-- end -->)/,
  () => `\n\n${tableOf(rows)}\n\n`,
);
writeFileSync(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
