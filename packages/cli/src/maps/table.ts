import { fixed, printable, toCartesian } from '@hall/core';
import { meanOf } from '@hall/core/math';
import type { Curvature, CurvatureGrid, CurvaturePath, CurvaturePlane } from '@hall/kubo';
import {
  allSeries,
  type AnyCurvature,
  conditions,
  kPointOf,
  type MapSeries,
  planeName,
  tuple,
} from '@hall/plot/series';
import { columns, csv } from '../output/text.js';

interface Column {
  readonly name: string;
  cell(point: number): string | number;
}

/** CSV is put together from pieces of this many rows, so that millions of them need little memory. */
const PIECE = 4096;

const significant = (value: number) => value.toPrecision(5).replace(/^-(?=[0.]*$)/, '');

function placeColumns(result: AnyCurvature): Column[] {
  const reduced = [0, 1, 2].map((axis) => ({
    name: `k${axis + 1}`,
    cell: (at: number) => kPointOf(result, at)[axis],
  }));
  if (!('kPoints' in result)) {
    const reciprocal = result.conventions.reciprocalLattice.value;
    const cartesian = [...'xyz'].map((name, axis) => ({
      name: `k${name} [1/Angstrom]`,
      cell: (at: number) => toCartesian(kPointOf(result, at), reciprocal)[axis],
    }));
    // Nine decimals tell any two points apart, and keep the largest mesh within the length of a string.
    return [...reduced, ...cartesian].map(({ name, cell }) => ({
      name,
      cell: (at) => Number(cell(at).toFixed(9)),
    }));
  }
  const { distances, ticks = [] } = result;
  if (!distances) return reduced;
  const labels = new Map(ticks.map(({ index, label }) => [index, label]));
  return [
    { name: 'label', cell: (at) => labels.get(at) ?? '' },
    { name: 'distance [1/Angstrom]', cell: (at) => distances.value[at] },
    ...reduced,
  ];
}

function valueColumns(result: Curvature, withBands: boolean): Column[] {
  const curvatures = allSeries(result)
    .filter(({ band }) => withBands || band === undefined)
    .map(({ name, values }) => ({ name: `${name} [Angstrom^2]`, values }));
  const energies = result.bands.map((band, i) => ({
    name: `band_${band} [eV]`,
    values: result.energies.value[i],
  }));
  return [...curvatures, ...(withBands ? energies : [])].map(({ name, values }) => ({
    name,
    cell: (at) => values[at],
  }));
}

/** One row for each k-point: its place, the sums, each band's curvature, and each band's energy. */
export function curvatureCsv(result: AnyCurvature): string {
  const all = [...placeColumns(result), ...valueColumns(result, true)];
  const points = result.timing.kPoints;
  const pieces = [csv([all.map(({ name }) => name)])];
  for (let first = 0; first < points; first += PIECE) {
    const length = Math.min(PIECE, points - first);
    pieces.push(csv(Array.from({ length }, (_, i) => all.map(({ cell }) => cell(first + i)))));
  }
  return pieces.join('');
}

function heading(result: Curvature, subject: string): string {
  return `${printable(result.settings.model ?? 'Model')}: ${subject}\n${conditions(result)}`;
}

function footing({ maps, timing, settings }: Curvature): string {
  const factors = new Map(maps.map(({ response, factor }) => [response, factor]));
  return [
    'σ is the mean of the sum over the whole zone, times',
    ...[...factors].map(([response, { value, unit }]) => `  ${value.toPrecision(6)} ${unit} for ${response}`),
    `${timing.kPoints.toLocaleString('en')} k-points in ${timing.seconds.toFixed(2)} s (${settings.backend} kernels).`,
  ].join('\n');
}

export function pathTable(result: CurvaturePath, withBands: boolean): string {
  const [places, values] = [placeColumns(result), valueColumns(result, withBands)];
  const text = (cell: string | number) => (typeof cell === 'number' ? fixed(cell, 6) : printable(cell));
  const rows = result.kPoints.map((_, at) => [...places, ...values].map(({ cell }) => text(cell(at))));
  const subject = `curvature summed over the occupied bands${withBands ? ', and of single ones' : ' (--bands adds single ones)'}`;
  const table = columns([[...places, ...values].map(({ name }) => name), ...rows]);
  return [heading(result, subject), table, footing(result)].join('\n\n');
}

function summaryRow(result: AnyCurvature, { map, band, values }: MapSeries): string[] {
  const mean = meanOf(values);
  const [least, most] = [Math.min, Math.max].map((end) => values.reduce((a, b) => end(a, b)));
  const sigma = band === undefined ? map.conductivity : undefined;
  return [
    `${map.response} ${map.component}`,
    String(band ?? 'occupied'),
    ...[mean, least, most].map(significant),
    tuple(kPointOf(result, values.indexOf(most > -least ? most : least))),
    sigma
      ? `${significant(sigma.value)} ± ${Number((sigma.error + (sigma.modelError ?? 0)).toPrecision(2))} ${sigma.unit}`
      : '',
  ];
}

/** The points are too many to print, so this gives the mean and the extremes of each map. */
export function summaryTable(result: CurvaturePlane | CurvatureGrid): string {
  const mesh = `mesh ${result.mesh.join('×')}`;
  const subject =
    'plane' in result
      ? `curvature on the plane ${planeName(result.plane.axes[2], result.plane.offset.value)}, ${mesh}\nFrom ${tuple(result.plane.origin)} along ${result.plane.vectors.map(tuple).join(' and ')}, in reduced coordinates`
      : `curvature in the whole zone, ${mesh}`;
  const sigma = result.maps[0].conductivity ? 'σ' : '';
  const header = ['', 'band', 'mean [Å²]', 'least [Å²]', 'most [Å²]', 'largest at (reduced)', sigma];
  const rows = allSeries(result).map((series) => summaryRow(result, series));
  return [heading(result, subject), columns([header, ...rows]), footing(result)].join('\n\n');
}
