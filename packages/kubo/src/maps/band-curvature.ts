// The curvature of each band, for one batch of k-points at a time. A formula gives the X_n of
// σ = (e²/ħ) (g/NV) Σ_kn f_n X_n, so Ω_n = −X_n for the charge, and Ω_n = X_n for spin and orbital.
import { BOLTZMANN } from '@hall/core';
import { type Block, createBatch, type FourierTable } from '@hall/linalg/kernels';
import { BandStates } from '../band-states.js';
import type { Formula } from '../formulas/formula.js';
import { createFormula, type FormulaPlan, isLean } from '../formulas/plan.js';
import type { ResponseName } from '../options.js';
import type { MapRequest } from './options.js';

export const signOf = (response: ResponseName): number => (response === 'charge' ? -1 : 1);

/** As in a zone sum: beyond 28 k_B T a band is full or empty, and at T = 0 it is half filled within 10⁻¹⁰ eV. */
const REACH = { thermal: 28, least: 1e-10 };

/** One of a formula's raw numbers, and its weight in a component. */
interface Term {
  readonly at: number;
  readonly weight: number;
}

/** `finish` is linear, so its action on unit vectors tells which raw numbers make up an element. */
function termsOf(formula: Formula, start: number, element: number, sign: number): Term[] {
  return Array.from({ length: formula.components }, (_, raw) => {
    const probe = new Float64Array(formula.components);
    probe[raw] = 1;
    formula.finish?.(probe, 0);
    return { at: start + raw, weight: sign * probe[element] };
  }).filter(({ weight }) => weight !== 0);
}

export class BandCurvature {
  readonly lanes: number;
  /** After `read`: E_n, equal within a degenerate group. */
  readonly energies: Float64Array;
  /** After `read`: Ω_n as [component][band], up to the highest band that is filled or chosen. */
  readonly perBand: Float64Array[];
  /** After `read`: Σ_n f_n Ω_n for each component. */
  readonly occupied: Float64Array;
  private readonly states: BandStates;
  private readonly formulas: Formula[];
  private readonly terms: Term[][];
  /** [band][width][lane] */
  private readonly raw: Block;
  private readonly width: number;
  private readonly highestChosen: number;
  private readonly thermalEnergy: number;
  private readonly reach: number;

  /** `plans` belong to `responses`. A component of any other response is zero. */
  constructor(
    table: FourierTable,
    plans: readonly FormulaPlan[],
    responses: readonly ResponseName[],
    private readonly map: MapRequest,
  ) {
    const { request, components, bands, runner } = map;
    const batch = createBatch(runner.backend.createWorkspace(), table.order);
    this.lanes = batch.lanes;
    this.states = new BandStates(batch, table, { ...request, lean: isLean(plans, request) });
    this.formulas = plans.map((plan) => createFormula(batch, plan));
    const startOf = (index: number) =>
      this.formulas.slice(0, index).reduce((sum, f) => sum + f.components, 0);
    this.width = startOf(plans.length);
    this.terms = components.map(({ response, element }) => {
      const index = responses.indexOf(response);
      return index < 0 ? [] : termsOf(this.formulas[index], startOf(index), element, signOf(response));
    });
    this.raw = batch.workspace.allocate(table.order * this.width * batch.lanes);
    this.energies = new Float64Array(table.order);
    this.perBand = components.map(() => new Float64Array(table.order));
    this.occupied = new Float64Array(components.length);
    this.highestChosen = Math.max(0, ...bands);
    this.thermalEnergy = BOLTZMANN * request.temperature;
    this.reach = Math.max(REACH.thermal * this.thermalEnergy, REACH.least);
  }

  /** Computes the first `count` of `points`, one in each lane. */
  solveAt(points: Float64Array, count: number): void {
    const { states, lanes, width } = this;
    states.solveAt(points, 0, count);
    states.select(this.neededBands(count), count, false);
    if (states.bands === 0) return;
    this.raw.reals.fill(0, 0, states.bands * width * lanes);
    if (this.map.request.position) states.includePosition();
    states.rotateVelocity();
    let out = this.raw.address;
    for (const formula of this.formulas) {
      formula.addBands(states, out, width);
      out += 8 * lanes * formula.components;
    }
  }

  /** Brings one lane's results into `energies`, `perBand` and `occupied`. */
  read(lane: number): void {
    const { states, lanes, width, energies, perBand, occupied, terms } = this;
    const [raw, all] = [this.raw.reals, states.energies.reals];
    for (let band = 0; band < energies.length; band++) energies[band] = all[band * lanes + lane];
    occupied.fill(0);
    for (let first = 0, end = 1; first < states.bands; first = end++) {
      while (end < states.bands && energies[end] === energies[first]) end++;
      const filling = this.filling(energies[first]);
      for (let c = 0; c < terms.length; c++) {
        // Only the trace is independent of the basis within a degenerate group.
        let trace = 0;
        for (let band = first; band < end; band++) {
          for (const term of terms[c]) trace += term.weight * raw[(band * width + term.at) * lanes + lane];
        }
        for (let band = first; band < end; band++) perBand[c][band] = trace / (end - first);
        occupied[c] += filling * trace;
      }
    }
  }

  /** The lowest bands that hold, in every lane, all that are filled and the whole group of each chosen one. */
  private neededBands(count: number): number {
    const { states, lanes, highestChosen } = this;
    let ceiling = this.map.request.fermi[0] + this.reach;
    for (let lane = 0; highestChosen > 0 && lane < count; lane++)
      ceiling = Math.max(ceiling, states.energies.reals[(highestChosen - 1) * lanes + lane]);
    return states.bandsUpTo(ceiling, count);
  }

  private filling(energy: number): number {
    const excess = energy - this.map.request.fermi[0];
    if (Math.abs(excess) > this.reach) return excess < 0 ? 1 : 0;
    return this.reach > REACH.least ? 1 / (1 + Math.exp(excess / this.thermalEnergy)) : 0.5;
  }
}
