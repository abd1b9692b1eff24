// The Hall tensors as a function of k. Each thread builds one of these.
import type { Backend } from '@hall/linalg';
import { createBatch, LevelSums, type FourierTable } from '@hall/linalg/internal';
import { GROUPS, type Integrand } from '@hall/zone';
import { BandStates } from './band-states.js';
import { RoughnessGauge } from './roughness.js';
import { createFormula, type FormulaPlan } from './formulas/plan.js';

export interface KuboSetup {
  readonly table: FourierTable;
  readonly formulas: readonly FormulaPlan[];
  /** Whether each pass over the formulas includes the anomalous position. One without it comes first. */
  readonly passes: readonly boolean[];
  /** In ascending order. */
  readonly levels: readonly number[];
  readonly thermalEnergy: number;
  readonly broadening: number;
  readonly degeneracy: number;
  /** Whether the two bands of a degenerate pair are known to contribute alike. */
  readonly kramers: boolean;
}

/** Its components are [level][pass][formula][tensor element]. */
export function createIntegrand(setup: KuboSetup, backend: Backend): Integrand {
  const { table, passes, levels, thermalEnergy } = setup;
  const batch = createBatch(backend.createWorkspace(), table.order);
  const states = new BandStates(batch, table, setup);
  const formulas = setup.formulas.map((plan) => createFormula(batch, plan));
  const lengths = passes.flatMap(() => formulas.map((formula) => formula.components));
  const components = lengths.reduce((sum, length) => sum + length, 0);
  const levelSums = new LevelSums(batch, { levels, thermalEnergy, components, groups: GROUPS });

  const gauge = new RoughnessGauge(states, levelSums, setup, lengths);

  function addBands(): void {
    let out = levelSums.values.address;
    for (const withPosition of passes) {
      if (withPosition) states.includePosition();
      states.rotateVelocity();
      for (const formula of formulas) {
        formula.addBands(states, out, states.stride * levelSums.width);
        out += 8 * batch.lanes * formula.components;
      }
    }
  }

  return {
    sum({ k, weights, groups, spacing }) {
      const roughness = new Float32Array(spacing ? lengths.length * weights.length : 0);
      for (let first = 0; first < weights.length; first += batch.lanes) {
        const count = Math.min(batch.lanes, weights.length - first);
        states.moveTo(k, first, count);
        states.select(levelSums.begin(states.energies, count), count, setup.kramers);
        if (states.bands === 0) continue;
        addBands();
        for (let lane = 0; lane < count; lane++) {
          levelSums.assign(lane, states.stride * weights[first + lane], groups[first + lane]);
          if (spacing) gauge.measure(lane, spacing, roughness, lengths.length * (first + lane));
        }
        levelSums.add(states.energies, count, states.bands);
      }
      const sums = levelSums.take();
      for (let start = 0; start < sums.length;) {
        for (const formula of formulas) {
          formula.finish?.(sums, start);
          start += formula.components;
        }
      }
      return { sums, roughness };
    },
  };
}
