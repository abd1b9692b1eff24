// Sums over bands as a function of k. Each thread builds one of these.
import type { Backend } from '@hall/linalg';
import { createBatch, LevelSums, type FourierTable, type LevelTerm } from '@hall/linalg/internal';
import { GROUPS, type Integrand } from '@hall/zone';
import { BandStates, type Denominator, type StateSettings } from './band-states.js';
import { createFormula, type FormulaPlan } from './formulas/plan.js';
import { RoughnessGauge } from './roughness.js';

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
  const gauge = new RoughnessGauge(states, levelSums, { ...setup, thermalEnergy }, lengths);

  function addBands(): void {
    let out = levelSums.values.address;
    for (const { formula, withPosition, denominator } of quantities) {
      if (denominator) states.respond(withPosition, denominator);
      formulas[formula].addBands(states, out, states.stride * levelSums.width);
      out += 8 * batch.lanes * formulas[formula].components;
    }
  }

  return {
    sum({ k, weights, groups, spacing }) {
      const roughness = spacing && steering ? new Float32Array(steering.length * weights.length) : undefined;
      for (let first = 0; first < weights.length; first += batch.lanes) {
        const count = Math.min(batch.lanes, weights.length - first);
        states.moveTo(k, first, count);
        states.select(states.bandsUpTo(levelSums.ceiling, count), count, setup.kramers);
        if (states.bands === 0) continue;
        levelSums.clear(states.bands);
        addBands();
        for (let lane = 0; lane < count; lane++) {
          levelSums.assign(lane, states.stride * weights[first + lane], groups[first + lane]);
          if (!roughness) continue;
          const measured = gauge.measure(lane, spacing!);
          for (let tensor = 0; tensor < steering!.length; tensor++)
            roughness[steering!.length * (first + lane) + tensor] = measured[steering![tensor]];
        }
        levelSums.add(states.energies, count, states.bands);
      }
      const sums = levelSums.take();
      for (let row = 0; row < sums.length; row += levelSums.outputs) {
        for (const { formula, start } of setup.finishes) formulas[formula].finish?.(sums, row + start);
      }
      return { sums, roughness };
    },
  };
}
