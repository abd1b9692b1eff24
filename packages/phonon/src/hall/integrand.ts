// T Σ_j Ω_j Θ(ħw_j/k_B T)/2 over all 2n modes. Since Σ_j Ω_j = 0 and Θ(−x) = 2π²/3 − Θ(x), that is T times
// Σ_j Ω̃_j Θ(|x_j|) − (π²/3) Σ_j Ω̃_j, with Ω̃ = ±Ω/2 by the sign of w. The first sum divides into branches.
import type { Mat3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { BROADENINGS, MODE_LENGTH } from '@hall/linalg/internal';
import { GROUPS, type Integrand } from '@hall/zone';
import { HBAR, K_B, NATURAL_FREQUENCY } from '../constants.js';
import type { DynamicsTable } from '../dynamics/table.js';
import type { Coupling } from './coupling.js';
import { folding } from '../dynamics/folding.js';
import { ModeStates } from './mode-states.js';
import { roughnessOf } from './roughness.js';

/** The vectors of one temperature. The totals at each η come first, and the branches last. */
export const VECTORS = {
  acoustic: BROADENINGS,
  optical: BROADENINGS + 1,
  branches: BROADENINGS + 2,
} as const;

const KELVINS = (HBAR * NATURAL_FREQUENCY) / K_B;

export interface HallSetup {
  readonly table: DynamicsTable;
  readonly coupling: Coupling;
  readonly temperatures: readonly number[];
  /** In natural units. The first is that of the branches. */
  readonly etas: readonly number[];
  readonly acousticBranches: number;
  /** Present if points are moved to the Wigner-Seitz zone. */
  readonly foldInto?: Mat3;
}

/** From the kernel's [group][row][temperature], and the Σ Ω̃ as [group][η][axis], to [group][temperature][vector][axis]. */
function toVectors(
  { temperatures, table, acousticBranches }: HallSetup,
  rows: Float64Array,
  rowLength: number,
  residues: Float64Array,
): Float64Array {
  const { order } = table.fourier;
  const width = 3 * (VECTORS.branches + order);
  const sums = new Float64Array(GROUPS * temperatures.length * width);
  for (let group = 0; group < GROUPS; group++) {
    temperatures.forEach((temperature, t) => {
      const read = (vector: number, axis: number) =>
        rows[((group * (BROADENINGS - 1 + order) + vector) * 3 + axis) * rowLength + t];
      for (let axis = 0, at = (group * temperatures.length + t) * width; axis < 3; axis++, at++) {
        for (let branch = 0; branch < order; branch++) {
          const value = temperature * read(BROADENINGS - 1 + branch, axis);
          sums[at + 3 * (VECTORS.branches + branch)] = value;
          sums[at + 3 * VECTORS[branch < acousticBranches ? 'acoustic' : 'optical']] += value;
          sums[at] += value;
        }
        for (let eta = 0; eta < BROADENINGS; eta++) {
          const residue = (Math.PI ** 2 / 3) * residues[(group * BROADENINGS + eta) * 3 + axis];
          sums[at + 3 * eta] += temperature * ((eta > 0 ? read(eta - 1, axis) : 0) - residue);
        }
      }
    });
  }
  return sums;
}

export function createIntegrand(setup: HallSetup, backend: Backend): Integrand {
  const { temperatures, etas } = setup;
  const states = new ModeStates(backend, setup.table, setup.coupling);
  const { workspace, order, lanes } = states.batch;
  states.broaden(etas);
  const fold = folding(setup.foldInto);
  const rowLength = workspace.lanes * Math.ceil(temperatures.length / workspace.lanes);
  const groupLength = 3 * (BROADENINGS - 1 + order) * rowLength;
  const [coldness, modes, rows] = [rowLength, 2 * order * MODE_LENGTH, GROUPS * groupLength].map((length) =>
    workspace.allocate(length),
  );
  coldness.reals.fill(1).set(temperatures.map((temperature) => 1 / Math.max(temperature, 1e-100)));
  const residues = new Float64Array(GROUPS * 3 * BROADENINGS);
  const hottest = Math.max(...temperatures) / KELVINS;

  function addPoint(lane: number, weight: number, group: number): void {
    const [frequencies, curvatures, entries] = [
      states.frequencies.reals,
      states.curvatures.reals,
      modes.reals,
    ];
    for (let mode = 0, at = 0; mode < 2 * order; mode++, at += MODE_LENGTH) {
      const half = mode < order ? -weight / 2 : weight / 2;
      entries[at] = KELVINS * Math.abs(frequencies[mode * lanes + lane]);
      for (let s = 0; s < 3 * BROADENINGS; s++)
        residues[3 * BROADENINGS * group + s] += entries[at + 1 + s] =
          half * curvatures[(3 * BROADENINGS * mode + s) * lanes + lane];
      entries[at + MODE_LENGTH - 1] = mode < order ? order - 1 - mode : mode - order;
    }
    workspace.kernels.addBoseWeighted(
      2 * order,
      modes.address,
      8 * rowLength,
      coldness.address,
      rows.address + 8 * group * groupLength,
    );
  }

  return {
    sum({ groups, spacing, ...mesh }) {
      const { points, images, weights, sources } = fold(mesh);
      const tensors = VECTORS.branches + order;
      const roughness = spacing ? new Float32Array(tensors * groups.length) : undefined;
      rows.reals.fill(0);
      residues.fill(0);
      for (let first = 0; first < weights.length; first += lanes) {
        const count = Math.min(lanes, weights.length - first);
        states.moveTo(points, first, count, images);
        states.addCurvatures();
        for (let lane = 0; lane < count; lane++) {
          const source = sources[first + lane];
          // Such points lie on lines, which have no measure.
          if (!states.isAmbiguous[lane]) addPoint(lane, weights[first + lane], groups[source]);
          if (roughness)
            roughness[tensors * source] = roughnessOf(states, lane, {
              spacing: spacing!,
              eta: etas[0],
              thermal: hottest,
            });
        }
      }
      return { sums: toVectors(setup, rows.reals, rowLength, residues), roughness };
    },
  };
}
