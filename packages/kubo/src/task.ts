// Turns a list of tensors into one zone sum, in which they share every band quantity that they can.
import type { BlochModel } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import {
  LARGEST_LANE_ORDER,
  tableBytes,
  tabulate,
  type Channel,
  type FourierTable,
  type LevelTerm,
} from '@hall/linalg/internal';
import { GROUPS, type ZoneTask } from '@hall/zone';
import { stateMatrices } from './band-states.js';
import { canGive, formulaMatrices, isLean, planFormulas, type FormulaPlan } from './formulas/plan.js';
import { createIntegrand, type BandQuantity, type KuboSetup } from './integrand.js';
import type { Request } from './request.js';
import { zoneLattice } from './sheet.js';
import { sizeOf, type BandSlot, type SlotTask } from './slots.js';
import type { TaskPlan } from './study.js';

export const EIGENSOLVER_MATRICES = 3;

/** Refinement by patches keeps a number for each of this many tensors at every point. */
const MOST_STEERED = 16;

/** The µs for the three Hall tensors at one k-point. */
export const hallCost = (order: number): number => 1 + order ** 2 / 50 + order ** 3 / 300;

/** The memory of a sum over BandStates, with `matrices` beside its channels, and `components` results. */
export function taskBytes(
  order: number,
  backend: BackendInfo,
  { channels, matrices, components }: { channels: readonly Channel[]; matrices: number; components: number },
): ZoneTask['bytes'] {
  const lanes = order <= LARGEST_LANE_ORDER ? backend.lanes : 1;
  const table = tableBytes(order, channels, lanes);
  const all = channels.length + EIGENSOLVER_MATRICES + matrices;
  const sumsInFlight = 6 * 8 * GROUPS * components;
  return { shared: table.shared, perThread: table.perThread + 16 * order ** 2 * lanes * all + sumsInFlight };
}

/** The set-up of a sum over BandStates. Its inputs are the operators rather than their table, whose layout is the kernels'. */
export function withTable<Settings>(
  { lattice, centres }: BlochModel,
  channels: readonly Channel[],
  settings: Settings,
): Pick<ZoneTask<Settings & { table: FourierTable }>, 'prepare' | 'inputs'> {
  return {
    prepare: () => ({ ...settings, table: tabulate({ lattice, centres }, channels) }),
    inputs: { lattice, centres, channels, settings },
  };
}

/** The distinct band quantities, in an order in which the velocity and its denominators change least often. */
function planTerms(slots: readonly BandSlot[], formulaOf: (slot: BandSlot) => number) {
  const wanted = slots.flatMap((slot) =>
    slot.terms.map(({ denominator }) => ({
      key: `${slot.withPosition} ${denominator} ${formulaOf(slot)}`,
      quantity: { withPosition: slot.withPosition, denominator, formula: formulaOf(slot) },
      length: sizeOf(slot),
    })),
  );
  const quantities: BandQuantity[] = [];
  const starts = new Map<string, number>();
  let width = 0;
  for (const { key, quantity, length } of wanted.toSorted((a, b) => (a.key < b.key ? -1 : 1))) {
    if (starts.has(key)) continue;
    quantities.push(quantity);
    starts.set(key, width);
    width += length;
  }

  const terms: LevelTerm[] = [];
  const finishes: KuboSetup['finishes'][number][] = [];
  let [to, next] = [0, 0];
  for (const slot of slots) {
    for (const { weighting, denominator } of slot.terms) {
      const { key, length } = wanted[next++];
      const from = starts.get(key)!;
      const before = terms.findIndex(
        (term) =>
          JSON.stringify([term.weighting, term.from + term.length, term.to + term.length]) ===
          JSON.stringify([weighting, from, to]),
      );
      if (before < 0) terms.push({ weighting, from, to, length });
      else terms[before] = { ...terms[before], length: terms[before].length + length };
      if (denominator === 'hall') finishes.push({ formula: formulaOf(slot), start: to });
    }
    to += sizeOf(slot);
  }
  const isSteered =
    slots.length <= MOST_STEERED && quantities.every(({ denominator }) => denominator === 'hall');
  const steering = isSteered ? wanted.map(({ key }) => [...starts.keys()].indexOf(key)) : undefined;
  return { quantities, terms, finishes, steering, outputs: to };
}

/** Against the three Hall tensors. */
function relativeCost(quantities: readonly BandQuantity[], formulas: readonly FormulaPlan[]): number {
  const denominators = new Set(quantities.flatMap(({ denominator }) => denominator ?? []));
  if (denominators.size === 0) return 1 / 3;
  return (denominators.size + 1) / 2 + (formulas.some(({ kind }) => kind === 'qiao') ? 2 : 0);
}

/** A tensor for which the model has no operator, as the spin current of a model without spin, is left out. */
export function bandTask(
  model: BlochModel,
  request: Request,
  wanted: readonly BandSlot[],
  { backend, rows: levels, kramers = false }: Pick<TaskPlan, 'backend' | 'rows'> & { kramers?: boolean },
): SlotTask<KuboSetup> {
  const { broadening, degeneracy } = request;
  const order = model.centres.length;
  const slots = wanted.filter(({ observable }) => canGive(model, observable));
  const observables = [...new Set(slots.map(({ observable }) => observable))];
  const { channels, formulas } = planFormulas(model, request, observables);
  const { outputs, ...plan } = planTerms(slots, ({ observable }) => observables.indexOf(observable));
  const components = levels.length * outputs;
  const lean = isLean(formulas, request);
  const settings = { ...plan, formulas, levels, broadening, degeneracy, lean, kramers: kramers && !lean };
  return {
    createIntegrand,
    module: new URL('./integrand.js', import.meta.url).href,
    ...withTable(model, channels, settings),
    components,
    lattice: zoneLattice(model, request),
    tensors: slots,
    cost: hallCost(order) * relativeCost(plan.quantities, formulas),
    bytes: taskBytes(order, backend, {
      channels,
      matrices: stateMatrices(lean) + formulaMatrices(formulas),
      components,
    }),
    rows: levels,
  };
}
