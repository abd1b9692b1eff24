// A crystal's candidate orders by energy, and the lowest of them where that is settled.
import { ConvergenceError, type DftResult, type DftSystem } from '@hall/cdft';
import { dot, info, InputError, type Note, onePerCode, type Quantity, warning } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import type { Candidate, CandidateOrders } from '@hall/multipole';
import { ORDER_OPTIONS, type OrderOptions, type OrderRun, runsOf } from './magnetic-orders.js';
import { Workflow, WORKFLOW_OPTIONS, type WorkflowOptions } from './workflow.js';

/** In eV for each magnetic atom: closer energies do not tell two orders apart. */
const TIE = 1e-5;

export interface RankedOrder extends Candidate {
  readonly number: number;
  /** Above that of the lowest order, for the cell. Absent, like `dft`, where the run gave no answer. */
  readonly energy?: Quantity<number>;
  readonly dft?: DftResult;
  readonly failure?: string;
  /** Where moments vanished: the energy of the state that the run ended in, which is not this order. */
  readonly collapsedEnergy?: Quantity<number>;
  /** Whether its energy cannot be told from that of the order before it. */
  readonly tied?: boolean;
}

/** Plain data. */
export interface Ranking extends Pick<CandidateOrders, 'structure' | 'parentSpaceGroup' | 'k' | 'cell'> {
  readonly schema: 'hall/ranking/1';
  /** From the lowest energy up. Those that tie go by number, and those without an energy come last. */
  readonly orders: readonly RankedOrder[];
  readonly notes: readonly Note[];
}

interface Outcome {
  readonly run: OrderRun;
  readonly result: DftResult;
  readonly error?: ConvergenceError;
}

const hasCollapsed = ({ error }: Outcome): boolean => error?.reason === 'collapsed';

const energyOf = ({ result }: Outcome): number => result.energy.value;

/** Those of one energy, to within `tie` and the estimated errors of their runs. */
function levelsOf(outcomes: readonly Outcome[], tie: number): Outcome[][] {
  const errorOf = ({ result }: Outcome) => result.history.at(-1)!.accuracy;
  const levels: Outcome[][] = [];
  for (const outcome of outcomes.toSorted((a, b) => energyOf(a) - energyOf(b))) {
    const first = levels.at(-1)?.[0];
    if (first && energyOf(outcome) - energyOf(first) < tie + errorOf(outcome) + errorOf(first))
      levels.at(-1)!.push(outcome);
    else levels.push([outcome]);
  }
  return levels.map((level) => level.sort((a, b) => a.run.number - b.run.number));
}

const listed = (orders: readonly RankedOrder[]): string =>
  `order${orders.length > 1 ? 's' : ''} ${orders.map(({ number }) => number).join(', ')}`;

const lowestLevel = (orders: readonly RankedOrder[]): RankedOrder[] =>
  orders.filter((_, index) => orders.slice(1, index + 1).every(({ tied }) => tied));

const unconverged = (orders: readonly RankedOrder[]): RankedOrder[] =>
  orders.filter(({ failure, collapsedEnergy }) => failure && !collapsedEnergy);

function* rankingNotes({ spinOrbit }: DftSystem, orders: readonly RankedOrder[]): Generator<Note> {
  const failed = unconverged(orders);
  if (failed.length > 0)
    yield warning('orders-without-energy', `There is no energy for ${listed(failed)}: ${failed[0].failure}`);
  const collapsed = orders.filter(({ collapsedEnergy }) => collapsedEnergy);
  if (collapsed.length > 0)
    yield info('orders-collapsed', `Moments vanish in ${listed(collapsed)}, which the crystal cannot hold.`);
  const tied = lowestLevel(orders);
  if (tied.length > 1)
    yield info(
      'orders-tied',
      `The energies of ${listed(tied)} are the same.${spinOrbit ? '' : ' Without spin-orbit coupling (lspinorb), a rotation of all spins costs nothing.'}`,
    );
  yield info(
    'only-candidates',
    'These are the symmetric orders of one propagation vector. A mixture of them, or another vector, may be lower.',
  );
}

export async function rankOrders(
  system: DftSystem,
  options: OrderOptions & WorkflowOptions = {},
): Promise<Ranking> {
  parseOptions(ORDER_OPTIONS.extend(WORKFLOW_OPTIONS.shape), options);
  const { found, runs } = await runsOf(system, options);
  const { structure, parentSpaceGroup, k, cell, magneticAtoms } = found;
  const workflow = await Workflow.open(options);
  const labelOf = ({ number, candidate }: OrderRun) => `order ${number}, ${candidate.name}`;
  await workflow.shareRuns(runs.map((run) => ({ ...run, label: labelOf(run) })));
  const outcomes: Outcome[] = [];
  for (const run of runs) {
    try {
      outcomes.push({ run, result: (await workflow.dft(run.system, run.constraint, labelOf(run))).result });
    } catch (error) {
      // Fixed occupations that fail one order would put the others at an advantage.
      if (!(error instanceof ConvergenceError) || error.reason === 'no-gap') throw error;
      outcomes.push({ run, result: error.run.result, error });
    }
  }
  const [solved, failed] = [outcomes.filter(({ error }) => !error), outcomes.filter(({ error }) => error)];
  if (solved.length === 0) {
    const { reason, run } = failed[0].error!;
    const message =
      'moments vanish in every candidate order, so with these settings the crystal has none of them.';
    throw failed.find((one) => !hasCollapsed(one))?.error ?? new ConvergenceError(message, reason, run);
  }
  const lowest = Math.min(...solved.map(energyOf));
  const above = (outcome: Outcome) => ({ unit: 'eV', value: energyOf(outcome) - lowest });
  const named = ({ run }: Outcome) => ({ number: run.number, ...run.candidate });
  const orders: RankedOrder[] = [
    ...levelsOf(solved, TIE * magneticAtoms.length).flatMap((level) =>
      level.map((one, place) => ({ ...named(one), dft: one.result, energy: above(one), tied: place > 0 })),
    ),
    ...failed.map((one) => ({
      ...named(one),
      failure: one.error!.message,
      ...(hasCollapsed(one) && { collapsedEnergy: above(one) }),
    })),
  ];
  const ofRuns = onePerCode(solved.flatMap(({ result }) => result.notes));
  return {
    schema: 'hall/ranking/1',
    ...{ structure, parentSpaceGroup, k, cell, orders },
    notes: [...found.notes, ...ofRuns, ...rankingNotes(system, orders)],
  };
}

/** The products m_i·m_j, which a rotation of all spins keeps, in an order that no operation of the crystal changes. */
const productsOf = ({ moments }: RankedOrder): number[] =>
  moments.flatMap((one) => moments.map((other) => dot(one, other))).sort((a, b) => a - b);

/** It refuses where the ranking leaves open which order is the lowest. */
export function lowestOrder({ orders }: Ranking): RankedOrder {
  const [first, ...others] = lowestLevel(orders);
  const choose = 'Name the order (`select: [N]`)';
  const failed = unconverged(orders);
  if (failed.length > 0)
    throw new InputError(
      `the lowest order is unknown, as there is no energy for ${listed(failed)}`,
      `${choose}, leave those out (\`select\`), or allow more iterations (electron_maxstep).`,
    );
  const lower = orders.filter(({ collapsedEnergy }) => collapsedEnergy && collapsedEnergy.value < 0);
  if (lower.length > 0)
    throw new InputError(
      `no order is the lowest state, as the energy is lower where moments vanish, in ${listed(lower)}`,
      `${choose}, or give moments to fewer species (\`magnetic\`).`,
    );
  const products = productsOf(first);
  const isRotation = (order: RankedOrder) =>
    !first.dft!.settings.spinOrbit && productsOf(order).every((x, i) => Math.abs(x - products[i]) < 1e-3);
  if (others.every(isRotation)) return first;
  throw new InputError(
    `the lowest order is unknown, as ${listed([first, ...others])} have the same energy`,
    `${choose}.`,
  );
}
