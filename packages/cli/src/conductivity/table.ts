import type { HallConductivity } from '@hall/kubo';
import { columns, csv, fixed, printable } from '../output/text.js';
import { allSeries, AXES, chosenSeries, TITLES, type Series } from './components.js';

function withError({ value, error, unit }: Series, level: number): string {
  const decimals = unit.endsWith('S/cm') ? 1 : 5;
  return `${fixed(value[level], decimals)} ± ${fixed(error[level], decimals)}`;
}

export function conditions({ settings, convergence }: HallConductivity): string {
  const { mesh, temperature, broadening } = settings;
  return `mesh ${mesh.join('×')}${convergence?.depth ? ' refined' : ''}, T = ${temperature.value} K, Γ = ${broadening.value} eV`;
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

function wholeTensors(result: HallConductivity): string[] {
  const series = allSeries(result);
  const firsts = series.filter(({ component }) => component === 'xx' || component === 'x_xx');
  return firsts.map(({ response, comparison, unit }) => {
    const own = series.filter((one) => one.response === response && one.comparison === comparison);
    const rows = [['', ...AXES.map((b) => `b = ${b}`)]];
    for (let first = 0; first < own.length; first += 3) {
      const [a, c] = [AXES[(first / 3) % 3], AXES[Math.floor(first / 9)]];
      const label = response === 'charge' ? `a = ${a}` : `c = ${c}, a = ${a}`;
      rows.push([label, ...own.slice(first, first + 3).map((one) => withError(one, 0))]);
    }
    const symbol = response === 'charge' ? 'σ_ab' : 'σ^c_ab';
    return `${TITLES[response]} ${symbol} in ${unit}${comparison ? ', without the anomalous position' : ''}\n${aligned(rows)}`;
  });
}

function scanTable(result: HallConductivity, components?: readonly string[]): string {
  const series = chosenSeries(result, components);
  return aligned([
    [
      'Fermi level',
      ...series.map((one) => `${one.response} ${one.component}${one.comparison ? ', no A' : ''}`),
    ],
    ['eV', ...series.map(({ unit }) => unit)],
    ...result.fermi.map((energy, level) => [fixed(energy, 4), ...series.map((one) => withError(one, level))]),
  ]);
}

function trustLines({ symmetry, convergence }: HallConductivity): string[] {
  const lines = [];
  if (symmetry) {
    const forbids =
      symmetry.forbidden.length > 0 ? ` It forbids the ${symmetry.forbidden.join(' and ')} response.` : '';
    lines.push(
      `The bands and responses have the symmetry ${symmetry.group} (${symmetry.operations} operations).${forbids}`,
    );
  }
  if (convergence)
    lines.push(`The tolerance ${convergence.tolerance} was ${convergence.met ? 'met' : 'NOT met'}.`);
  return lines;
}

/** Whole tensors for one Fermi level, and chosen components for a scan. */
export function conductivityTable(result: HallConductivity, components?: readonly string[]): string {
  const { settings, timing, fermi } = result;
  const position = `${settings.position ? 'with' : 'without'} the anomalous position`;
  const heading = [
    `${printable(settings.model ?? 'Model')}: ${settings.orbitals} orbitals, ${position}`,
    `${fermi.length === 1 ? `Fermi level ${fermi[0]} eV` : `${fermi.length} Fermi levels`}, ${conditions(result)}`,
  ];
  const threads = `${settings.threads} thread${settings.threads > 1 ? 's' : ''}`;
  const footing = [
    'a is the current, b the field and c the polarisation, along Cartesian axes. ± estimates the error of the mesh.',
    ...trustLines(result),
    `${timing.kPoints.toLocaleString('en')} k-points in ${timing.seconds.toFixed(2)} s (${settings.backend} kernels, ${threads}).`,
  ];
  const body = fermi.length === 1 && !components ? wholeTensors(result) : [scanTable(result, components)];
  return [heading.join('\n'), ...body, footing.join('\n')].join('\n\n');
}

/** Every component and its error, with one row for each Fermi level. */
export function conductivityCsv(result: HallConductivity): string {
  const series = allSeries(result);
  const name = ({ response, component, comparison }: Series) =>
    `${response}_${component}${comparison ? '_without_position' : ''}`;
  // Plain ASCII, which every spreadsheet reads alike.
  const unit = (one: Series) => one.unit.replace('ħ', 'hbar').replace('²', '^2');
  return csv([
    [
      'fermi [eV]',
      ...['', '_error'].flatMap((kind) => series.map((one) => `${name(one)}${kind} [${unit(one)}]`)),
    ],
    ...result.fermi.map((energy, level) => [
      energy,
      ...series.map(({ value }) => value[level]),
      ...series.map(({ error }) => error[level]),
    ]),
  ]);
}
