// Shows what a run folder holds so far.
import { scanStatus, type ScanStatus } from '@hall/cdft/node';
import { fixed, InputError, printable, RYDBERG } from '@hall/core';
import { explained } from '@hall/core/node';
import { namesIn } from '@hall/runs/node';
import { type LabelledEstimate, runStatus, type SumsStatus, type SumStatus } from '@hall/zone/node';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { deliver } from '../output/deliver.js';
import { columns, counted, duration } from '../output/text.js';

/** The table shows at most so many rows of an estimate, components of each quantity, and sums. */
const SHOWN = { rows: 9, components: 3, sums: 3 };

function estimateTable({ rows, quantities }: LabelledEstimate, isSample: boolean): string {
  const count = Math.min(rows.value.length, SHOWN.rows);
  const chosen = Array.from({ length: count }, (_, i) =>
    Math.round((i * (rows.value.length - 1)) / Math.max(count - 1, 1)),
  );
  const series = quantities.flatMap(({ name, unit, components, value, error }) => {
    // Rounded, so that components which symmetry makes equal keep their order.
    const sizes = components.map((_, c) =>
      Math.fround(Math.max(...chosen.map((row) => Math.abs(value[row][c])))),
    );
    const largest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, SHOWN.components);
    return largest
      .filter((c, place) => place === 0 || sizes[c] > 1e-6 * sizes[largest[0]])
      .map((c) => [
        `${[name, components[c]].join(' ').trim()} (${unit})`,
        ...chosen.map(
          (row) =>
            value[row][c].toPrecision(5) +
            (error && isSample ? ` ± ${Number(error[row][c].toPrecision(2))}` : ''),
        ),
      ]);
  });
  const first = [
    `${rows.name} (${rows.unit})`,
    ...chosen.map((row) => String(Number(rows.value[row].toPrecision(8)))),
  ];
  const table =
    count === 1 ? [first, ...series] : first.map((cell, row) => [cell, ...series.map((cells) => cells[row])]);
  return columns(table.map((cells) => cells.map(printable)));
}

function sumLines(
  { finished, mesh, tolerance, finishedRounds, kPoints, coreSeconds, round, estimate }: SumStatus,
  index: number,
): string {
  const plan = `mesh ${mesh.join('×')}${tolerance === undefined ? '' : `, tolerance ${tolerance}`}`;
  const lines = [
    `Sum ${index + 1} (${plan}): ${finished ? 'finished' : 'NOT finished'}, ${counted(kPoints, 'point')} saved, ${duration(coreSeconds)} of one core`,
  ];
  if (round) {
    const left =
      round.coreSecondsLeft === undefined
        ? ''
        : `, about ${duration(round.coreSecondsLeft)} of one core left`;
    lines.push(
      `Round ${finishedRounds + 1}: ${Math.floor((100 * round.savedBlocks) / round.blocks)}% of ${counted(round.blocks, 'block')}${left}`,
    );
  }
  if (!estimate) return lines.join('\n');
  // The error of a whole mesh is known only to the response, which pools it over nearby levels.
  const isSample = estimate.zone < 1;
  const basis = isSample
    ? ` from ${fixed(100 * estimate.zone, 1)}% of the mesh; ± is the error of that sample alone`
    : '';
  return [
    ...lines,
    `${finished ? 'Largest components (the command itself gives their errors)' : `Estimate so far${basis}`}:`,
    estimateTable(estimate, isSample),
  ].join('\n');
}

/** A folder holds the values that the flags were read as: a cutoff in eV, and one value for both --x and --no-x. */
export function typedFlags(flags: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(flags).flatMap(([flag, value]) => {
    if (flag.startsWith('--no-')) return value === false ? flag : [];
    if (value === true) return flag;
    if (value === false) return `--no-${flag.slice(2)}` in flags ? [] : `${flag} none`;
    if (flag === '--cutoff') return `${flag} ${Number((Number(value) / RYDBERG).toPrecision(10))}`;
    return `${flag} ${Array.isArray(value) && value.length > 4 ? `${value[0]},…,${value.at(-1)}` : JSON.stringify(value)}`;
  });
}

function sumsText({ settings, sums }: SumsStatus): string {
  const { command, ...flags } = settings;
  const heading = command === undefined ? [] : [printable(['hall', command, ...typedFlags(flags)].join(' '))];
  return [
    ...heading,
    ...(sums.length > 0 ? sums.map(sumLines).slice(-SHOWN.sums) : ['No sum has begun.']),
  ].join('\n\n');
}

function scanText({ points, finished }: ScanStatus): string {
  const heading = `${finished.length} of ${points ?? 'the'} DFT runs are finished.`;
  const rows = finished.flatMap(({ point, energy }) =>
    energy ? [[String(point + 1), fixed(energy.value, 6)]] : [],
  );
  return rows.length > 0 ? `${heading}\n${columns([['run', 'energy (eV)'], ...rows])}` : heading;
}

/** For each stage of a chain, the ending of the file that is written last, and its name. */
const STAGES = {
  dft: ['json', 'DFT runs'],
  orbitals: ['orbitals', 'Sets of orbitals'],
  wannier: ['json', 'Wannier models'],
};

async function statusOf(folder: string): Promise<{ fields: object; text: string }> {
  const names = await readdir(folder).catch((error) => Promise.reject(explained(error, folder)));
  if (names.includes('sums.json')) {
    const status = await runStatus(folder);
    return { fields: { calculations: [status] }, text: sumsText(status) };
  }
  if (names.includes('scan.json')) {
    const scan = await scanStatus(folder);
    return { fields: { scan }, text: scanText(scan) };
  }
  if (!names.includes('run.json'))
    throw new InputError('this is no run folder', 'Name the folder that --run-dir was given.', {
      file: folder,
    });
  const stages = Object.entries(STAGES).map(([stage, [ending, title]]) => ({
    ...{ stage, title },
    finished: names.filter((name) => name.startsWith(`${stage}-`) && name.endsWith(`.${ending}`)).length,
  }));
  const inner = names.filter(
    (name) => /^sums-\w+$/.test(name) && namesIn(join(folder, name)).includes('sums.json'),
  );
  const calculations = await Promise.all(inner.map((name) => runStatus(join(folder, name))));
  return {
    fields: {
      stages: Object.fromEntries(stages.map(({ stage, finished }) => [stage, finished])),
      calculations,
    },
    text: [
      stages.map(({ title, finished }) => `${title}: ${finished} finished`).join('\n'),
      ...calculations.map(sumsText),
    ].join('\n\n'),
  };
}

export async function showStatus(folder: string, flags: { readonly json?: boolean }): Promise<void> {
  const { fields, text } = await statusOf(folder);
  await deliver({ document: { schema: 'hall/status/1', ...fields, notes: [] }, table: () => text }, flags);
}
