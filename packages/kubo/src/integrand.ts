// Sums over bands as a function of k. Each thread builds one of these.
import type { Backend } from '@hall/linalg';
import { createBatch, type FourierTable } from '@hall/linalg/kernels';
import { GROUPS, type Integrand } from '@hall/zone';
import { BandStates, type Denominator, type StateSettings } from './band-states.js';
import { createFormula, type FormulaPlan } from './formulas/plan.js';
import { LevelSums, type LevelTerm } from './level-sums.js';
import { BandNorms } from './resolution/band-norms.js';
import { degeneracyWithin } from './resolution/cell-size.js';
import { ErrorGauge } from './resolution/error-gauge.js';
import type { GaugePlan } from './resolution/gauged-point.js';
import { RoughnessGauge } from './resolution/roughness.js';

/** A formula, by its index, and the velocity that it sees. One without a denominator needs none. */
export interface BandQuantity {
  readonly formula: number;
  readonly withPosition: boolean;
  readonly denominator?: Denominator;
}

export interface KuboSetup extends StateSettings {
  readonly table: FourierTable;
  readonly formulas: readonly FormulaPlan[];
  /** The values of a band. Those without the position come first, and of each kind those of the Hall effect. */
  readonly quantities: readonly BandQuantity[];
  /** How the values are summed into the outputs of one level. */
  readonly terms: readonly LevelTerm[];
  /** The outputs that a formula has to finish. */
  readonly finishes: readonly { readonly formula: number; readonly start: number }[];
  /** For each tensor, the Hall quantity whose roughness steers its refinement. Without these it is uniform. */
  readonly steering?: readonly number[];
  /** In ascending order. */
  readonly levels: readonly number[];
  /** Whether the two bands of a degenerate pair are known to contribute alike. */
  readonly kramers: boolean;
  /** Present if errors are to be predicted. */
  readonly gauge?: GaugePlan;
}

/** Its components are [level][output]. */
export function createIntegrand(setup: KuboSetup, backend: Backend): Integrand {
  const { table, quantities, terms, levels, steering } = setup;
  const batch = createBatch(backend.createWorkspace(), table.order);
  const states = new BandStates(batch, table, setup);
  const formulas = setup.formulas.map((plan) => createFormula(batch, plan));
  const levelSums = new LevelSums(batch, { levels, terms, groups: GROUPS });

  const lengths = quantities.map(({ formula }) => formulas[formula].components);
  const thermalEnergy = Math.max(...terms.map(({ weighting }) => weighting.width));
  const norms = new BandNorms(states, levelSums, lengths);
  const roughnessGauge = new RoughnessGauge(states, norms, { ...setup, thermalEnergy });
  const errorGauge = setup.gauge && new ErrorGauge(states, norms, setup.gauge, setup);

  function addBands(): void {
    let out = levelSums.values.address;
    for (const { formula, withPosition, denominator } of quantities) {
      if (denominator) states.respond(withPosition, denominator);
      formulas[formula].addBands(states, out, states.stride * levelSums.width);
      out += 8 * batch.lanes * formulas[formula].components;
    }
  }

  return {
    sum(points) {
      const { k, weights, groups, spacing, cell } = points;
      const gauge = cell && errorGauge;
      const roughness =
        gauge && spacing && steering ? new Float32Array(steering.length * weights.length) : undefined;
      states.degeneracy = gauge
        ? degeneracyWithin(gauge.setBlock(points), setup.degeneracy)
        : setup.degeneracy;
      const ceiling = gauge?.ceilingFor(levelSums.ceiling) ?? levelSums.ceiling;
      for (let first = 0; first < weights.length; first += batch.lanes) {
        const count = Math.min(batch.lanes, weights.length - first);
        states.solveAt(k, first, count);
        const isGauged = gauge?.sample.draw(first, count);
        states.select(states.bandsUpTo(ceiling, count), count, setup.kramers, isGauged && gauge!.seeksCones);
        if (states.bands === 0) continue;
        levelSums.clear(states.bands);
        addBands();
        if (isGauged) norms.update();
        if (isGauged && setup.gauge!.hasVelocity && !states.denominator) states.rotateVelocity();
        for (let lane = 0, point = first; lane < count; lane++, point++) {
          levelSums.assign(lane, states.stride * weights[point], groups[point]);
          if (!gauge?.sample.factors[lane]) continue;
          // A point's own bands, so that its neighbours in the batch change no error.
          const bands = states.bandsUpTo(ceiling, lane + 1, lane);
          gauge.measure(
            lane,
            bands,
            gauge.sample.factors[lane] * weights[point],
            cell!.share * cell!.images(point),
          );
          if (!roughness) continue;
          const measured = roughnessGauge.measure(lane, spacing!);
          for (let tensor = 0; tensor < steering!.length; tensor++)
            roughness[steering!.length * point + tensor] =
              measured[steering![tensor]] + gauge.roughness[tensor];
        }
        levelSums.add(states.energies, count, states.bands);
      }
      const sums = levelSums.take(gauge?.rows.length);
      gauge?.rows.flushTo(sums);
      for (let row = 0; row < GROUPS * levels.length * levelSums.outputs; row += levelSums.outputs) {
        for (const { formula, start } of setup.finishes) formulas[formula].finish?.(sums, row + start);
      }
      return { sums, roughness };
    },
  };
}
