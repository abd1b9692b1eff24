// Turns a list of tensors into one zone sum, in which they share every band quantity that they can.
import type { BlochModel } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import {
  type Channel,
  type FourierTable,
  LARGEST_LANE_ORDER,
  tableBytes,
  tabulate,
} from '@hall/linalg/kernels';
import { GROUPS, type ZoneTask } from '@hall/zone';
import { stateMatrices } from './band-states.js';
import { canGive, formulaMatrices, type FormulaPlan, isLean, planFormulas } from './formulas/plan.js';
import { type BandQuantity, createIntegrand, type KuboSetup } from './integrand.js';
import type { LevelTerm } from './level-sums.js';
import type { ResponseName } from './options.js';
import { type BandOutput, type OutputTask, sizeOf } from './outputs.js';
import type { TaskPlan } from './plan.js';
import type { GaugedTerm } from './resolution/gauged-point.js';
import { zoneLattice } from './sheet.js';
import type { BandSurvey } from './survey/band-survey.js';
import type { Weighting } from './weighting.js';

export const EIGENSOLVER_MATRICES = 3;

/** Refinement by patches keeps a number for each of this many tensors at every point. */
const MOST_STEERED = 16;

/** The charge, spin and orbital moment that a state of a cone may carry, in e and ħ. */
const CONE_SIZES = { charge: 1, spin: 0.5, orbital: 1.5 };

/** A wide scan of densities has more levels than this, or spans more eV where there is a gap. */
const [FEW_LEVELS, NARROW_SCAN] = [32, 4];

/** Velocities show how well each level is sampled, above all near the edge of a band. A wide scan does without. */
const isNarrow = (levels: readonly number[], { gaps }: BandSurvey) =>
  levels.length <= FEW_LEVELS || (gaps.length > 0 && levels.at(-1)! - levels[0] <= NARROW_SCAN);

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
export function withTable<Settings, Gauge>(
  { lattice, centres }: BlochModel,
  channels: readonly Channel[],
  settings: Settings,
  gauge?: Gauge,
): Pick<
  ZoneTask<Settings & { table: FourierTable; gauge?: Gauge }>,
  'prepare' | 'inputs' | 'predictsErrors'
> {
  return {
    predictsErrors: gauge !== undefined,
    prepare: () => ({ ...settings, gauge, table: tabulate({ lattice, centres }, channels) }),
    inputs: { lattice, centres, channels, settings },
  };
}

/** The distinct band quantities, in an order in which the velocity and its denominators change least often. */
function planTerms(outputs: readonly BandOutput[], formulaOf: (output: BandOutput) => number) {
  const wanted = outputs.flatMap((output) =>
    output.terms.map(({ denominator }) => ({
      key: `${output.withPosition} ${denominator} ${formulaOf(output)}`,
      quantity: { withPosition: output.withPosition, denominator, formula: formulaOf(output) },
      length: sizeOf(output),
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
  const quantityOf = (key: string) => [...starts.keys()].indexOf(key);
  const gauged = new Map<string, Weighting & { terms: GaugedTerm[] }>();
  let [to, next] = [0, 0];
  for (const [tensor, output] of outputs.entries()) {
    for (const { weighting, denominator } of output.terms) {
      const { key, length } = wanted[next++];
      const from = starts.get(key)!;
      const before = terms.findIndex(
        (term) =>
          JSON.stringify([term.weighting, term.from + term.length, term.to + term.length]) ===
          JSON.stringify([weighting, from, to]),
      );
      if (before < 0) terms.push({ weighting, from, to, length });
      else terms[before] = { ...terms[before], length: terms[before].length + length };
      const name = JSON.stringify(weighting);
      if (!gauged.has(name)) gauged.set(name, { ...weighting, terms: [] });
      gauged.get(name)!.terms.push({
        tensor,
        quantity: quantityOf(key),
        isInterband: denominator === 'hall' || denominator === 'interband',
        coneSize:
          denominator === 'hall'
            ? CONE_SIZES[output.observable as ResponseName] *
              (weighting.shape === 'heat' ? Math.PI ** 2 / 3 : 1)
            : 0,
      });
      if (denominator === 'hall') finishes.push({ formula: formulaOf(output), start: to });
    }
    to += sizeOf(output);
  }
  const isSteered =
    outputs.length <= MOST_STEERED && quantities.every(({ denominator }) => denominator === 'hall');
  const steering = isSteered ? wanted.map(({ key }) => quantityOf(key)) : undefined;
  return { quantities, terms, finishes, steering, perRow: to, weightings: [...gauged.values()] };
}

/** Against the three Hall tensors. */
function relativeCost(quantities: readonly BandQuantity[], formulas: readonly FormulaPlan[]): number {
  const denominators = new Set(quantities.flatMap(({ denominator }) => denominator ?? []));
  if (denominators.size === 0) return 1 / 3;
  return (
    (denominators.size + 1) / 2 +
    (formulas.some(({ kind }) => kind === 'qiao' || kind === 'complete') ? 2 : 0)
  );
}

/** The outputs with a smearing of at least `blur`, wherever that keeps their size. */
function blurred(outputs: readonly BandOutput[], broadening: number, blur: number) {
  const widened = ({ weighting: { shape, width }, denominator }: BandOutput['terms'][number]) => ({
    weighting: { shape, width: shape === 'entropy' ? width : Math.max(width, blur) },
    denominator,
  });
  const isDissipative = outputs.some(({ terms }) => terms[0].denominator === 'intraband');
  return {
    outputs: outputs.map((output) => ({ ...output, terms: output.terms.map(widened) })),
    broadening: isDissipative ? broadening : Math.max(broadening, blur),
  };
}

/** A tensor for which the model has no operator, as the spin current of a model without spin, is left out. */
export function bandTask(
  wanted: readonly BandOutput[],
  {
    model,
    request,
    backend,
    rows: levels,
    isAllowed = () => true,
    kramers = false,
    survey,
    blur = 0,
  }: TaskPlan,
): OutputTask<KuboSetup> {
  const { degeneracy } = request;
  const order = model.centres.length;
  const outputs = wanted.filter((output) => canGive(model, output.observable) && isAllowed(output));
  const observables = [...new Set(outputs.map(({ observable }) => observable))];
  const hasVelocity =
    outputs.some(({ terms }) => terms[0].denominator) || (survey !== undefined && isNarrow(levels, survey));
  const { channels, formulas } = planFormulas(model, request, observables, hasVelocity);
  const { outputs: summed, broadening } = blurred(outputs, request.broadening, blur);
  const { perRow, weightings, ...plan } = planTerms(summed, ({ observable }) =>
    observables.indexOf(observable),
  );
  const components = levels.length * perRow;
  const lean = isLean(formulas, request);
  const settings = { ...plan, formulas, levels, broadening, degeneracy, lean, kramers: kramers && !lean };
  return {
    createIntegrand,
    module: new URL('./integrand.js', import.meta.url).href,
    ...withTable(
      model,
      channels,
      settings,
      survey && { tensors: outputs.length, weightings, survey, hasVelocity },
    ),
    components,
    lattice: zoneLattice(model, request),
    tensors: outputs,
    cost: hallCost(order) * relativeCost(plan.quantities, formulas),
    bytes: taskBytes(order, backend, {
      channels,
      matrices: stateMatrices(lean) + formulaMatrices(formulas),
      components,
    }),
    rows: levels,
  };
}
