// The operations under which the integrand holds, tested on the modes themselves. The field lowers the crystal's
// group. Near degeneracies κ magnifies a model's noise, so only what holds almost exactly is used.
import type { Mat3, Vec3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import type { TensorKind } from '@hall/symmetry/point-groups';
import { type FoundSymmetry, PROBE_POINTS, testSymmetry } from '@hall/zone';
import { folding } from '../dynamics/folding.js';
import { BROADENINGS } from '../kernels/gyroscopic.js';
import type { HallSetup } from './integrand.js';
import { ModeStates } from './mode-states.js';

/** The Hall vector. */
export const AXIAL: TensorKind = { rank: 1, inversion: 1, timeReversal: -1 };

/** In the smooth curvatures, against their size. Frequencies must hold a thousand times better. */
const TOLERANCE = 1e-5;
const FREQUENCY_SCALE = 1e-3;

/** As a share of the highest frequency. */
const BLUR = 0.05;
const WAVES = [1, 2, 5];

export function hallSymmetry(
  { table, coupling, foldInto }: HallSetup,
  lattice: Mat3,
  backend: Backend,
): FoundSymmetry {
  const states = new ModeStates(backend, table, coupling);
  const { order, lanes } = states.batch;
  const fold = folding(foldInto);
  const frequency = (mode: number) => states.frequencies.reals[mode * lanes];
  function solve(k: Vec3): void {
    const { points, images } = fold({ k: Float64Array.from(k), weights: Float64Array.of(1) });
    states.solveAt(points, 0, 1, images);
  }
  solve(PROBE_POINTS[0]);
  const highest = frequency(2 * order - 1);
  states.broaden(Array(BROADENINGS).fill(BLUR * highest));

  // A branch is a positive mode together with the negative one that mirrors it at −q.
  function at(k: Vec3): Float64Array {
    solve(k);
    states.addCurvatures();
    const modes = Array.from({ length: 2 * order }, (_, mode) => mode);
    const curvature = (mode: number, axis: number) =>
      states.curvatures.reals[(3 * BROADENINGS * mode + axis) * lanes];
    const moment = (wave: number, axis: number) =>
      modes.reduce(
        (sum, mode) => sum + curvature(mode, axis) * Math.sin((wave * frequency(mode)) / highest),
        0,
      );
    return Float64Array.from([
      ...modes.slice(order).map((mode) => frequency(mode) - frequency(2 * order - 1 - mode)),
      ...WAVES.flatMap((wave) => [0, 1, 2].map((axis) => moment(wave, axis))),
    ]);
  }
  // A floor keeps rounding from counting where the curvature vanishes.
  const size = Math.max(1e-9, ...PROBE_POINTS.flatMap((k) => Array.from(at(k).subarray(order), Math.abs)));
  const branch = { rank: 0, inversion: 1, timeReversal: 1, scale: FREQUENCY_SCALE * highest } as const;
  const tensors = [...Array(order).fill(branch), ...WAVES.map(() => ({ ...AXIAL, scale: size }))];
  return testSymmetry({ lattice, tensors, at }, TOLERANCE);
}
