// One step towards the level μ at which Σ_kn f(E_nk − μ) is a given count: the count is tabulated on one mesh,
// between two energies, and cubic interpolation solves it.
import { type BlochModel, InputError } from '@hall/core';
import { wasmBackend } from '@hall/linalg';
import { pointsOf } from '@hall/zone';
import { weightingReach } from '../level-sums.js';
import type { DensityOptions } from '../options.js';
import { surveyBands } from '../survey/band-survey.js';
import { spectrumLimits } from '../survey/limits.js';
import { countCurve, type CountCurve } from './count-curve.js';
import { densityAtLevels, type DensityOfStates, smearingOf } from './density-of-states.js';

/** Levels per width of the smearing, at which interpolation is good to 1e-5 of that width. */
const LEVELS_PER_WIDTH = 4;
const MOST_LEVELS = 4000;

/** Counts this close are equal: the level lies in a gap, and is put at its middle. */
const SAME_COUNT = 1e-9;

/** The electrons wanted: `count`, and those below the level `origin` if there is one. */
export interface Target {
  readonly count: number;
  readonly origin?: number;
}

export interface FoundLevel {
  readonly table: DensityOfStates;
  readonly curve: CountCurve;
  readonly electrons: number;
  readonly level: number;
  readonly error: number;
  /** Whether the count ends in a gap between whole bands. */
  readonly isInGap: boolean;
  /** Where a finer mesh will find the level. */
  readonly window: readonly [number, number];
}

function endsWithBand(model: BlochModel, electrons: number, { runner }: DensityOptions): boolean {
  const { lowest, highest } = surveyBands(model, runner?.backend ?? wasmBackend, { levels: [], smearing: 0 });
  const bands = Math.round(electrons / model.spinDegeneracy);
  return Math.abs(bands * model.spinDegeneracy - electrons) < 1e-6 && highest[bands - 1] < lowest[bands];
}

/**
 * Where a mesh does not resolve the smearing, the count is a staircase, on one step of which all sub-meshes can agree
 * by chance. This is the rms of its error over the nearest steps. Beside a gap those say nothing of the level.
 */
function errorNearby(
  model: BlochModel,
  { table, curve, electrons }: Pick<FoundLevel, 'table' | 'curve' | 'electrons'>,
  options: DensityOptions,
): number {
  const step = model.spinDegeneracy / pointsOf(table.timing);
  const levels = [-2, -1, 1, 2]
    .map((steps) => curve.levelOf(electrons + steps * step))
    .filter(Number.isFinite);
  if (!(levels.at(-1)! - levels[0] > smearingOf(options)[0].width)) return 0;
  const whole = model.spinDegeneracy * Math.round(electrons / model.spinDegeneracy);
  if (Math.abs(electrons - whole) <= 3 * step && endsWithBand(model, whole, options)) return 0;
  return Math.hypot(...levels.map((level) => curve.errorAt(level))) / Math.sqrt(levels.length);
}

/** Searches the whole spectrum if there is no `window`, or if that does not hold the level. */
export async function searchLevel(
  model: BlochModel,
  target: Target,
  options: DensityOptions,
  window?: readonly [number, number],
): Promise<FoundLevel> {
  const { origin } = target;
  const [smearing] = smearingOf(options);
  const reach = weightingReach(smearing);
  const [low, high] = window ?? spectrumLimits(model);
  const [from, to] = [Math.min(low, origin ?? low) - reach, Math.max(high, origin ?? high) + reach];
  const needed = Math.ceil((LEVELS_PER_WIDTH * (to - from)) / smearing.width) + 4;
  const length = Math.min(needed, MOST_LEVELS);
  const fermi = Array.from({ length }, (_, i) => from + ((to - from) * i) / (length - 1));
  const table = await densityAtLevels(model, { ...options, fermi });
  const curve = countCurve(table, needed <= LEVELS_PER_WIDTH * length);

  const electrons = target.count + (origin === undefined ? 0 : curve.count(origin));
  const capacity = model.centres.length * model.spinDegeneracy;
  if (!(electrons > 2 * SAME_COUNT && electrons < capacity - 2 * SAME_COUNT)) {
    throw new InputError(
      `the model's bands cannot hold ${Number(electrons.toPrecision(6))} electrons at a finite Fermi level`,
      `Give more than 0 and fewer than ${capacity}, and count only those in the bands of the model.`,
    );
  }
  const around = (slack: number) =>
    [-1, 1].map((sign) => curve.levelOf(electrons + sign * (SAME_COUNT + slack)));
  const [first, last] = around(0);
  const level = (first + last) / 2;
  if (Number.isNaN(level) && window) return searchLevel(model, target, options);
  const own = Math.max(curve.errorAt(level), errorNearby(model, { table, curve, electrons }, options));
  const slack = Math.hypot(own, origin === undefined ? 0 : curve.errorAt(origin));
  const bounds = (bars: number) =>
    around(bars * slack).map((bound, side) => (Number.isNaN(bound) ? [from, to][side] : bound));
  const [[below, above], [least, most]] = [bounds(1), bounds(5)];
  // A coarse mesh leaves gaps between its energies in a metal too, and its sub-meshes can agree there by chance.
  const isInGap =
    last - first > smearing.width && slack < 10 * SAME_COUNT && endsWithBand(model, electrons, options);
  const gap = isInGap ? last - first : 0;
  // Levels further apart than the smearing leave the count between them unknown.
  const blur = curve.step > smearing.width ? curve.step / 2 : 0;
  const error = Math.hypot((above - below - gap) / 2, blur);
  return {
    table,
    curve,
    electrons,
    level,
    error,
    isInGap,
    window: [least - 2 * curve.step, most + 2 * curve.step],
  };
}
