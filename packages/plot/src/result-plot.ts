// One call for every result that holds all that its plot needs.
import { InputError } from '@hall/core';
import { written } from '@hall/core/formats';
import { option, parseOptions } from '@hall/core/options';
import type {
  ChernNumbers,
  CurvatureGrid,
  CurvaturePath,
  CurvaturePlane,
  DensityOfStates,
  HallConductivity,
  OpticalConductivity,
  ThermoelectricHall,
  Transport,
} from '@hall/kubo';
import type { PhononCurvature, PhononHall, PhononHallSweep } from '@hall/phonon';
import type { TopologicalHall } from '@hall/skyrmion';
import { z } from 'zod';
import { chernPlot } from './chern.js';
import { curvaturePathPlot } from './curvature-path.js';
import { curvatureGridPlot, curvaturePlanePlot } from './curvature-plane.js';
import { phononCurvaturePlot } from './phonon-curvature.js';
import { kappaPlot, scanPlot } from './scan-plot.js';
import { densityScan } from './series/density.js';
import { conductivityScan } from './series/hall.js';
import { opticalScan } from './series/optical.js';
import { checkComponents } from './series/scan.js';
import type { ResultDocument } from './series/settings.js';
import { skyrmionScan } from './series/skyrmion.js';
import { thermoelectricScan } from './series/thermoelectric.js';
import { transportScan } from './series/transport.js';
import { stampedSvg } from './stamp.js';

export type PlottableResult =
  | HallConductivity
  | ThermoelectricHall
  | OpticalConductivity
  | Transport
  | DensityOfStates
  | ChernNumbers
  | CurvaturePath
  | CurvaturePlane
  | CurvatureGrid
  | TopologicalHall
  | PhononHall
  | PhononHallSweep
  | PhononCurvature;

const PLOT_OPTIONS = z.strictObject({
  components: option.names('the components to draw, or all (default: the Hall components)'),
  fermiEnergy: option.number('where a scan of the Fermi level gets a dotted line', { unit: 'eV' }),
  parts: option.choice('also draw these parts of a phonon κ', ['groups', 'branches']),
  scale: option.choice('the colours of a map', ['log', 'linear']),
  limit: option.number('the size at which they saturate', { min: 1e-12, max: 1e12 }),
});

export type PlotOptions = z.input<typeof PLOT_OPTIONS>;

function drawn(result: PlottableResult, { fermiEnergy, components, parts, ...scale }: PlotOptions) {
  switch (result.schema) {
    case 'hall/conductivity/1':
      return scanPlot(conductivityScan(result, fermiEnergy), components);
    case 'hall/thermoelectric/1':
      return scanPlot(thermoelectricScan(result, fermiEnergy), components);
    case 'hall/optical/1':
      return scanPlot(opticalScan(result), components);
    case 'hall/transport/1':
      return scanPlot(transportScan(result, fermiEnergy), components);
    case 'hall/dos/1':
      return scanPlot(densityScan(result, fermiEnergy), components);
    case 'hall/skyrmion/1':
      return scanPlot(skyrmionScan(result), components);
    case 'hall/chern/1':
      return chernPlot(result);
    case 'hall/curvature-path/1':
      return curvaturePathPlot(result, scale);
    case 'hall/curvature-plane/1':
      return curvaturePlanePlot(result, scale);
    case 'hall/curvature-grid/1':
      return curvatureGridPlot(result, scale);
    case 'hall/phonon-hall/1':
      return kappaPlot([result], { components, parts });
    case 'hall/phonon-hall-sweep/1':
      return kappaPlot(result.runs, { components, parts });
    case 'hall/phonon-curvature/1':
      return phononCurvaturePlot(result, scale);
    default:
      throw new InputError(
        `there is no plot of ${written((result as ResultDocument).schema ?? result)}`,
        'Give a result, or its parsed JSON. Bands, moments and textures have functions of their own, such as `bandsPlot`.',
      );
  }
}

/** The SVG of a result, or of the document that the command printed for it, with its settings as a caption. */
export async function plot(result: PlottableResult, options: PlotOptions = {}): Promise<string> {
  checkComponents(parseOptions(PLOT_OPTIONS, options).components);
  return stampedSvg(await drawn(result, options), result);
}
