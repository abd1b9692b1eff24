import { fixed, printable } from '@hall/core';
import type { ZoneReport, ZoneSettings } from '@hall/kubo';
import {
  ALL,
  approximationsLine,
  AXES,
  chosenSeries,
  conditionsLine,
  type Curves,
  errorsOf,
  largest,
  type Scan,
  type Series,
  seriesOf,
  type Shown,
} from '@hall/plot/series';
import { columns, counted, csv, workLine } from '../output/text.js';

/** Conductivities have fixed decimals, and anything else about five digits. */
export function decimalsOf(shown: Shown): number {
  const { unit } = shown.data;
  if (unit.endsWith('S/cm')) return 1;
  const size = largest(seriesOf(shown).map(({ value }) => largest(value)));
  if (unit.endsWith('e²/h') || size < 1e-8) return 5;
  return Math.max(0, Math.min(4 - Math.floor(Math.log10(size)), 9));
}

export function withError(value: number, error: number, decimals: number): string {
  if (Number.isNaN(value)) return 'none';
  return fixed(value, decimals) + (Number.isNaN(error) ? '' : ` ± ${fixed(error, decimals)}`);
}

/** Pads the errors of each column alike, so that the values line up too. */
function aligned(rows: string[][]): string {
  const tail = (cell: string) => cell.length - cell.indexOf('±');
  const widths = rows[0].map((_, c) =>
    rows.reduce((most, row) => (row[c].includes('±') ? Math.max(most, tail(row[c])) : most), 0),
  );
  return columns(
    rows.map((row) =>
      row.map((cell, c) => (cell.includes('±') ? cell + ' '.repeat(widths[c] - tail(cell)) : cell)),
    ),
  );
}

/** As symmetry makes it. */
const vanishes = ({ value, bar }: Series) => [...value, ...bar].every((x) => x === 0);

function headingOf({ title, symbol, data, variant, indices: own }: Shown, count: number): string {
  const indices = { 3: '_c', 9: '_ab', 27: '^c_ab' }[count] ?? (own ? `_${own}` : '');
  return `${title} ${symbol}${indices}${data.unit === '1' ? '' : ` in ${data.unit}`}${variant ? `, ${variant.label}` : ''}`;
}

/** Every component in the first row. */
export function wholeTensor(shown: Shown): string {
  const decimals = decimalsOf(shown);
  const cells = seriesOf(shown).map(({ value, bar }) => withError(value[0], bar[0], decimals));
  const heading = headingOf(shown, cells.length);
  if (seriesOf(shown).every(vanishes)) return `${heading}: zero`;
  if (cells.length <= 3) return `${heading}: ${cells.join(', ')}`;
  const rows = [['', ...AXES.map((b) => `b = ${b}`)]];
  for (let first = 0; first < cells.length; first += 3) {
    const [a, c] = [AXES[(first / 3) % 3], AXES[Math.floor(first / 9)]];
    rows.push([cells.length === 9 ? `a = ${a}` : `c = ${c}, a = ${a}`, ...cells.slice(first, first + 3)]);
  }
  return `${heading}\n${aligned(rows)}`;
}

/** Components that symmetry ties together agree to this share. */
const TIED = 1e-9;

/** The first row, with a line for each component and those that equal it. A tensor of little symmetry stays whole. */
function independentComponents(shown: Shown): string {
  const all = seriesOf(shown);
  const chains: Series[][] = [];
  for (const one of all.filter((series) => !vanishes(series))) {
    const size = Math.abs(one.value[0]);
    const chain = chains.find(([first]) => Math.abs(Math.abs(first.value[0]) - size) < TIED * size);
    if (chain) chain.push(one);
    else chains.push([one]);
  }
  if (all.length < 9 || chains.length === 0 || chains.length > all.length / 3) return wholeTensor(shown);
  const rows = chains.map((chain) => {
    const first = chain.find(({ component }) => /(xy|yz|zx)$/.test(component)) ?? chain[0];
    const isOpposite = ({ value }: Series) => value[0] * first.value[0] < 0;
    const names = [
      ...chain.filter((one) => !isOpposite(one)).map(({ component }) => component),
      ...chain.filter(isOpposite).map(({ component }) => `-${component}`),
    ];
    return [names.join(' = '), withError(first.value[0], first.bar[0], decimalsOf(shown))];
  });
  return `${headingOf(shown, all.length)}; other components are zero\n${aligned(rows)}`;
}

const columnName = ({ of, component }: Series, gap: string) =>
  [of.key, component, of.variant?.suffix].filter(Boolean).join(gap);

/** The chosen components, without those that vanish unless they were asked for. */
export function listedSeries(scan: Curves, components?: readonly string[]): Series[] {
  const chosen = chosenSeries(scan, components);
  const shownAtAll = chosen.filter(
    (one) => !vanishes(one) || components?.some((name) => [one.component, ALL].includes(name)),
  );
  return shownAtAll.length > 0 ? shownAtAll : chosen;
}

export function rowsTable(scan: Curves, components?: readonly string[]): string {
  const series = listedSeries(scan, components);
  const decimals = new Map(scan.shown.map((shown) => [shown, decimalsOf(shown)]));
  return aligned([
    [...scan.axes.map(({ title }) => title), ...series.map((one) => columnName(one, ' '))],
    [...scan.axes.map(({ unit }) => unit), ...series.map(({ of }) => of.data.unit)],
    ...scan.axes[0].values.map((_, row) => [
      ...scan.axes.map(({ values, unit }) =>
        unit === 'T' ? String(Number(values[row].toPrecision(6))) : fixed(values[row], unit === 'K' ? 2 : 4),
      ),
      ...series.map(({ of, value, bar }) => withError(value[row], bar[row], decimals.get(of)!)),
    ]),
  ]);
}

/** The symmetry, the tolerance and the work. */
export function footing({
  symmetry,
  convergence,
  timing,
  settings,
}: ZoneReport & { settings: ZoneSettings }): string[] {
  const lines = [];
  if (symmetry) {
    const forbids =
      symmetry.forbidden.length > 0
        ? ` It forbids the ${symmetry.forbidden.join(' and ')} Hall response.`
        : '';
    lines.push(
      `The bands and responses have the symmetry ${symmetry.group} (${counted(symmetry.operations, 'operation')}).${forbids}`,
    );
  }
  if (convergence)
    lines.push(`The tolerance ${convergence.tolerance} was ${convergence.met ? 'met' : 'NOT met'}.`);
  return [...lines, workLine('k-point', timing, settings)];
}

/** The tensors for one row, and chosen components for several. */
export function scanTable(scan: Scan, components?: readonly string[]): string {
  const { result, axes, about } = scan;
  const places = axes.map(({ title, unit, values }) => {
    const count = new Set(values).size;
    return count === 1 ? `${title} ${values[0]} ${unit}` : `${count} ${title.replace(/y$/, 'ie')}s`;
  });
  const heading = [
    `${printable(result.settings.model ?? 'Model')}: ${result.settings.orbitals} orbitals${about ? `, ${about}` : ''}`,
    [...places, conditionsLine(scan)].join(', '),
    approximationsLine(result) ?? [],
  ].flat();
  const tensor = components ? components.includes(ALL) && wholeTensor : independentComponents;
  const body = axes[0].values.length === 1 && tensor ? scan.shown.map(tensor) : [rowsTable(scan, components)];
  const legend = `${scan.legend} ± estimates ${errorsOf(scan)}.`;
  return [heading.join('\n'), ...body, scan.comparison ?? [], [legend, ...footing(result)].join('\n')]
    .flat()
    .join('\n\n');
}

/** Plain ASCII, which every spreadsheet reads alike. */
const asciiUnit = (unit: string) =>
  unit.replace(/[ħ²πμΩ]/g, (sign) => ({ ħ: 'hbar', '²': '^2', π: 'pi', μ: 'micro', Ω: 'ohm' })[sign]!);

const SUFFIXES = { value: '', error: '_error', modelError: '_model_error' };

/** Every component and its errors. A ratio that does not exist leaves its cell empty. */
export function scanCsv({ axes, shown }: Curves): string {
  const series = shown.flatMap(seriesOf);
  const parts = (['value', 'error', 'modelError'] as const).flatMap((kind) =>
    series.flatMap((one) => {
      const name = `${columnName(one, '_')}${SUFFIXES[kind]} [${asciiUnit(one.of.data.unit)}]`;
      return one[kind] ? [{ name, cells: one[kind] }] : [];
    }),
  );
  return csv([
    [...axes.map(({ key, unit }) => `${key} [${unit}]`), ...parts.map(({ name }) => name)],
    ...shown[0].data.value.map((_, row) => [
      ...axes.map(({ values }) => values[row]),
      ...parts.map(({ cells }) => (Number.isNaN(cells[row]) ? '' : cells[row])),
    ]),
  ]);
}
