// The lists of numbers in a result, their points, and their names in tables, files and plots.
import { toCartesian, type Vec3 } from '@hall/core';
import type {
  ChernGroup,
  ChernNumbers,
  Curvature,
  CurvatureGrid,
  CurvatureMap,
  CurvatureOptions,
  CurvaturePath,
  CurvaturePlane,
} from '@hall/kubo';
import type { ScaleOptions } from '../drawing/diverging.js';
import { indexed } from '../drawing/figure.js';
import { approximationsOf } from './settings.js';

export type AnyCurvature = CurvaturePath | CurvaturePlane | CurvatureGrid;

/** In Å². Below this a curvature is rounding noise, which a plot should not blow up. */
export const VISIBLE = 1e-6;

export const TITLES = {
  charge: 'Berry curvature',
  spin: 'Spin Berry curvature',
  orbital: 'Orbital Berry curvature',
};

export interface MapSeries {
  readonly map: CurvatureMap;
  /** Absent for the sum over the occupied bands. */
  readonly band?: number;
  /** As in `spin_z_xy` or `charge_xy_band_5`. */
  readonly name: string;
  readonly values: readonly number[];
}

/** The sums, then the bands of each map. */
export function allSeries({ maps, bands }: Curvature): MapSeries[] {
  const nameOf = (map: CurvatureMap) => `${map.response}_${map.component}`;
  return [
    ...maps.map((map) => ({ map, name: nameOf(map), values: map.occupied.value })),
    ...maps.flatMap((map) =>
      bands.map((band, i) => ({
        map,
        band,
        name: `${nameOf(map)}_band_${band}`,
        values: map.perBand.value[i],
      })),
    ),
  ];
}

/** A response that symmetry forbids is left with a model's noise, which stays below this part of the others. */
const NOISE = 1e-3;

/** How a plot is to look, and whether the user chose its maps. */
export interface MapPlotOptions extends ScaleOptions, Pick<CurvatureOptions, 'responses' | 'components'> {}

/** The size that a twentieth of a map's values exceed. Peaks amplify noise, so the largest would not do. */
function typicalSize({ occupied, perBand }: CurvatureMap): number {
  const sizes = Float64Array.from([occupied.value, ...perBand.value].flat(), Math.abs).sort();
  return sizes[Math.floor(0.95 * sizes.length)];
}

/** Of the maps that are computed by default, those that do not vanish beside the others. */
export function visibleMaps({ maps }: Curvature, { responses, components }: MapPlotOptions): CurvatureMap[] {
  if (responses || components) return maps;
  const sizes = maps.map(typicalSize);
  return maps.filter((_, i) => sizes[i] >= NOISE * Math.max(...sizes));
}

/** In reduced coordinates. */
export function kPointOf(result: AnyCurvature, point: number): Vec3 {
  if ('kPoints' in result) return result.kPoints[point];
  const [n1, n2] = result.mesh;
  const [s, t] = [(point % n1) / n1, (Math.floor(point / n1) % n2) / n2];
  if ('plane' in result) return toCartesian([1, s, t], [result.plane.origin, ...result.plane.vectors]);
  return [s, t, Math.floor(point / (n1 * n2)) / result.mesh[2]];
}

/** Markup for Ω with its indices and unit. */
export function symbolOf({ component }: CurvatureMap): string {
  return indexed('Ω', component.slice(-2), component.slice(0, -3), '(Å²)');
}

export const short = (value: number): string => String(Number(value.toFixed(4)));
export const tuple = (vector: readonly number[]): string => `(${vector.map(short).join(', ')})`;

/** `x`, `y` or `z` for a unit vector along that axis. */
export const axisName = (direction: Vec3): string | undefined =>
  'xyz'[direction.findIndex((x) => x > 1 - 1e-8)];

export function planeName(normal: Vec3, offset: number): string {
  return `${axisName(normal) ? `k${axisName(normal)}` : `k·${tuple(normal)}`} = ${short(offset)} Å⁻¹`;
}

export function conditions(result: Curvature): string {
  const { temperature, broadening } = result.settings;
  const line = `Fermi level ${result.fermiEnergy.value} eV, T = ${temperature.value} K, Γ = ${broadening.value} eV`;
  return [line, ...approximationsOf(result)].join(', ');
}

export function groupName({ bands: [first, last] }: ChernGroup): string {
  return last < first ? 'none' : [...new Set([first, last])].join('–');
}

/** Two short lines. */
export function chernSubject({ settings, planes, normal, fermiEnergy }: ChernNumbers): string[] {
  const plane = planes.length > 1 ? `${planes.length} planes` : planeName(normal, planes[0].offset.value);
  return [
    `Chern numbers${fermiEnergy ? ` of the bands below ${fermiEnergy.value} eV` : ''}`,
    `on ${settings.sheet ? 'the sheet' : plane}, about ${tuple(normal)}`,
  ];
}
