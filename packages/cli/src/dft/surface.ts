import { energySurface, SURFACE_OPTIONS, type SurfaceOptions } from '@hall/cdft';
import { optionsFor } from '@hall/core/options';
import { curvesPlot } from '@hall/plot';
import { deliverScan, type ScanFlags } from './scan.js';
import { loadSystem, titleOf } from './system.js';
import { heading, tabulated } from './tables.js';

export const ANGLE_AXIS = { x: 'Canting angle θ (°)', xTicks: [0, 30, 60, 90, 120, 150, 180] };

export async function runSurface(path: string | undefined, flags: ScanFlags & SurfaceOptions): Promise<void> {
  const { system } = await loadSystem(path, flags);
  await deliverScan(flags, async (control) => {
    const document = await energySurface(system, { ...control, ...optionsFor(SURFACE_OPTIONS, flags) });
    const { angles, sizes, energy, slope, moment, runs } = document;
    const lowest = Math.min(...energy.value.map((row) => Math.min(...row)));
    const above = energy.value.map((row) => row.map((value) => 1000 * (value - lowest)));
    const curves = (table: number[][]) =>
      sizes.value.map((size, row) => ({
        name: size === null ? 'free size' : `${size} μB`,
        x: angles.value,
        y: table[row],
      }));
    const title = `${titleOf(system)}: the energy of the cell against the size and the angle of the moments`;
    return {
      document,
      ...tabulated<number[]>(
        heading(title, runs[0][0]),
        [
          { name: 'size', unit: 'μB', of: ([row]) => sizes.value[row] ?? 'free' },
          { name: 'angle', unit: '°', of: ([, at]) => angles.value[at] },
          { name: 'energy', unit: 'eV', shown: 6, of: ([row, at]) => energy.value[row][at] },
          { name: 'above lowest', unit: 'meV', shown: 3, of: ([row, at]) => above[row][at] },
          { name: 'slope', unit: 'eV/rad', shown: 5, of: ([row, at]) => slope.value[row][at] },
          { name: 'moment', unit: 'μB', shown: 4, of: ([row, at]) => moment.value[row][at] },
        ],
        runs.flatMap((results, row) => results.map((_, at) => [row, at])),
      ),
      plot: () =>
        curvesPlot(title, [
          { ...ANGLE_AXIS, y: 'Energy (meV)', curves: curves(above) },
          ...(sizes.value.includes(null)
            ? [{ ...ANGLE_AXIS, y: 'Moment (μB)', curves: curves(moment.value) }]
            : []),
        ]),
    };
  });
}
