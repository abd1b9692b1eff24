// T Σ_j Ω_j Θ(ħw_j/k_B T)/2 over all 2n modes. Since Σ_j Ω_j = 0 and Θ(−x) = 2π²/3 − Θ(x), that is T times
// Σ_j Ω̃_j Θ(|x_j|) − (π²/3) Σ_j Ω̃_j, with Ω̃ = ±Ω/2 by the sign of w. The first sum divides into branches.
import { InputError, type Mat3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { GROUPS, type Integrand } from '@hall/zone';
import { folding } from '../dynamics/folding.js';
import type { DynamicsTable } from '../dynamics/table.js';
import { BROADENINGS } from '../kernels/gyroscopic.js';
import { shellsAroundGamma } from './around-gamma.js';
import { BoseSums, KELVINS } from './bose-sums.js';
import type { Coupling } from './coupling.js';
import { MissedFlux, MODES_PER_PAIR } from './missed.js';
import { ModeStates } from './mode-states.js';
import { addRoughness } from './roughness.js';
import { vectorCount, VECTORS } from './vectors.js';

export interface HallSetup {
  readonly lattice: Mat3;
  readonly table: DynamicsTable;
  readonly coupling: Coupling;
  readonly temperatures: readonly number[];
  /** In natural units. The first is that of the branches. */
  readonly etas: readonly number[];
  readonly acousticBranches: number;
  /** Present if points are moved to the Wigner-Seitz zone. */
  readonly foldInto?: Mat3;
}

/** As [group][temperature][vector][axis]. */
function toVectors(
  { temperatures, table, acousticBranches }: HallSetup,
  values: BoseSums,
  missed: BoseSums,
): Float64Array {
  const { order } = table.fourier;
  const width = 3 * vectorCount(order);
  // The zone's own two predictions for each vector stay zero, since they have no sign.
  const sums = new Float64Array((3 * GROUPS + 2) * temperatures.length * 2 * vectorCount(order));
  function addBranches(from: BoseSums, group: number, axis: number, t: number, at: number): void {
    for (let branch = 0; branch < order; branch++) {
      const value = temperatures[t] * from.read(group, BROADENINGS - 1 + branch, axis, t);
      sums[at + 3 * (VECTORS.branches + branch)] = value;
      sums[at + 3 * VECTORS[branch < acousticBranches ? 'acoustic' : 'optical']] += value;
      sums[at] += value;
    }
    sums[at] -= temperatures[t] * from.residue(group, 0, axis);
  }
  for (let group = 0; group < GROUPS; group++) {
    temperatures.forEach((temperature, t) => {
      for (let axis = 0, at = (group * temperatures.length + t) * 2 * width; axis < 3; axis++, at++) {
        addBranches(values, group, axis, t, at);
        addBranches(missed, group, axis, t, at + width);
        for (let eta = 1; eta < BROADENINGS; eta++) {
          sums[at + 3 * eta] =
            temperature * (values.read(group, eta - 1, axis, t) - values.residue(group, eta, axis));
          sums[at + width + 3 * eta] = sums[at + width];
        }
      }
    });
  }
  return sums;
}

/** Those of a sweep that differ by a factor of three or more, the hottest first, as k_B T/ħ in natural units. */
function thermalsOf(temperatures: readonly number[]): number[] {
  const thermals: number[] = [];
  for (const thermal of temperatures.map((kelvin) => kelvin / KELVINS).sort((a, b) => b - a))
    if (thermal > 0 && 3 * thermal <= (thermals.at(-1) ?? Infinity)) thermals.push(thermal);
  return thermals;
}

export function createIntegrand(setup: HallSetup, backend: Backend): Integrand {
  const { temperatures, etas, acousticBranches } = setup;
  const states = new ModeStates(backend, setup.table, setup.coupling);
  const { order, lanes } = states.batch;
  states.broaden(etas);
  const fold = folding(setup.foldInto);
  const values = new BoseSums(states.batch, temperatures, 2 * order);
  const missed = new BoseSums(states.batch, temperatures, order * MODES_PER_PAIR);
  const [eta, thermals, tensors] = [etas[0], thermalsOf(temperatures), 2 * vectorCount(order)];

  function addPoint(sums: BoseSums, lane: number, weight: number, group: number): void {
    const [frequencies, curvatures, { strengths }] = [
      states.frequencies.reals,
      states.curvatures.reals,
      sums,
    ];
    for (let mode = 0; mode < 2 * order; mode++) {
      const half = mode < order ? -weight / 2 : weight / 2;
      const at = sums.open(frequencies[mode * lanes + lane], mode < order ? order - 1 - mode : mode - order);
      for (let s = 0; s < 3 * BROADENINGS; s++)
        strengths[at + s] = half * curvatures[(3 * BROADENINGS * mode + s) * lanes + lane];
    }
    sums.flush(group);
  }

  /** Points whose lifted branch is arbitrary lie on lines, which have no measure. */
  function forEachPoint(
    points: Float64Array,
    images: Float64Array,
    visit: (point: number, lane: number) => void,
  ): void {
    for (let first = 0; 3 * first < points.length; first += lanes) {
      const count = Math.min(lanes, points.length / 3 - first);
      states.solveAt(points, first, count, images);
      states.addCurvatures();
      for (let lane = 0; lane < count; lane++) if (!states.isAmbiguous[lane]) visit(first + lane, lane);
    }
  }

  function addGamma(mass: number, cell: Mat3): void {
    try {
      for (const { points, share } of shellsAroundGamma(cell, setup.lattice))
        forEachPoint(points, points, (_, lane) => addPoint(missed, lane, mass * share, 0));
    } catch (error) {
      // Without a sum rule, the sound waves end before Γ.
      if (!(error instanceof InputError)) throw error;
    }
  }

  return {
    sum({ groups, spacing, cell, ...mesh }) {
      const { points, images, weights, sources } = fold(mesh);
      const roughness = spacing ? new Float32Array(tensors * groups.length) : undefined;
      const scales = { spacing: spacing!, eta, thermals, acousticBranches };
      const flux = new MissedFlux(missed, states, eta, cell!.steps);
      values.clear();
      missed.clear();
      forEachPoint(points, images, (point, lane) => {
        const [source, weight] = [sources[point], weights[point]];
        addPoint(values, lane, weight, groups[source]);
        flux.add(lane, weight, groups[source]);
        if (roughness && source !== sources[point - 1])
          addRoughness(roughness, tensors * source, states, lane, scales);
      });
      // Γ comes first in its block.
      if (sources[0] !== 0) addGamma(mesh.weights[0], cell!.steps);
      return { sums: toVectors(setup, values, missed), roughness };
    },
  };
}
