// A crystal's candidate orders as constrained runs, and their ranking by energy.
import { ConvergenceError, type DftResult, type DftSystem, type SpinConstraint } from '@hall/cdft';
import { InputError, type Mat3, norm, type Note, type Quantity, reciprocalLattice, vec3 } from '@hall/core';
import { checkNames, info, onePerCode, warning } from '@hall/core/internal';
import {
  type Candidate,
  type CandidateOptions,
  type CandidateOrders,
  candidateOrders,
} from '@hall/multipole';
import { Workflow, WORKFLOW_OPTIONS, type WorkflowOptions } from './workflow.js';

/** In eV for each magnetic atom: closer energies do not tell two orders apart. */
const TIE = 1e-5;

export interface OrderOptions extends Pick<CandidateOptions, 'k' | 'magnetic' | 'moment'> {
  /** The numbers of the candidates to take, from 1. All by default. */
  readonly select?: readonly number[];
}

const ORDER_OPTIONS = ['k', 'magnetic', 'moment', 'select'];

/** The directions of its moments are held, and their sizes are free. */
export interface OrderRun {
  readonly number: number;
  readonly candidate: Candidate;
  readonly system: DftSystem;
  readonly constraint: SpinConstraint;
}

export interface RankedOrder extends Candidate {
  readonly number: number;
  /** Above that of the lowest order, for the cell. Absent, like `dft`, where the run gave no answer. */
  readonly energy?: Quantity<number>;
  readonly dft?: DftResult;
  readonly failure?: string;
}

/** Plain data. */
export interface Ranking extends Pick<CandidateOrders, 'structure' | 'parentSpaceGroup' | 'k' | 'cell'> {
  readonly schema: 'hall/ranking/1';
  /** From the lowest energy up. */
  readonly orders: readonly RankedOrder[];
  readonly notes: readonly Note[];
}

/** Labels that differ only to carry other starting moments become one. */
function bare(system: DftSystem): DftSystem {
  const { atoms, pseudopotentials } = system;
  const first = (label: string) =>
    atoms.find(({ species }) => pseudopotentials[species] === pseudopotentials[label])!.species;
  const merged = atoms.map(({ species, position }) => ({ species: first(species), position }));
  return { ...system, atoms: merged, totalMoment: undefined };
}

/** The same settings in a magnetic cell, with k-points as dense. */
function inCell(system: DftSystem, { lattice, atoms }: CandidateOrders['cell']): DftSystem {
  const { kPoints, spin } = system;
  const copies = atoms.length / system.atoms.length;
  const times = (value: number | undefined) => value && copies * value;
  const bands = system.bands && Math.ceil(copies * system.bands * (spin === 'noncollinear' ? 1 : 2));
  const common = {
    ...system,
    lattice,
    atoms,
    spin: 'noncollinear' as const,
    bands,
    charge: times(system.charge),
    tolerance: times(system.tolerance),
  };
  if (lattice.every((row, i) => row.every((x, j) => Math.abs(x - system.lattice[i][j]) < 1e-4)))
    return common;
  if (!('mesh' in kPoints))
    throw new InputError(
      'a list of k-points does not carry over to a magnetic cell',
      'Give a mesh (K_POINTS automatic).',
    );
  const lengths = (cell: Mat3) => reciprocalLattice(cell).map(norm);
  const spacing = Math.max(...lengths(system.lattice).map((length, axis) => length / kPoints.mesh[axis]));
  return {
    ...common,
    grid: undefined,
    kPoints: { mesh: vec3((axis) => Math.ceil(lengths(lattice)[axis] / spacing - 1e-6)) },
  };
}

async function runsOf(
  given: DftSystem,
  { select, k, magnetic, moment }: OrderOptions,
): Promise<{ found: CandidateOrders; runs: OrderRun[] }> {
  const system = bare(given);
  const starts = [
    ...new Set(
      system.atoms.filter((_, atom) => system.moments?.[atom].some(Boolean)).map(({ species }) => species),
    ),
  ];
  const found = await candidateOrders(
    { name: system.name, lattice: system.lattice, atoms: system.atoms },
    { k, moment, magnetic: magnetic ?? (starts.length > 0 ? starts : undefined) },
  );
  const { candidates } = found;
  const numbers = select ?? candidates.map((_, index) => index + 1);
  if (!Array.isArray(numbers) || numbers.length === 0 || !numbers.every((number) => candidates[number - 1]))
    throw new InputError(
      `there is no candidate ${numbers.find?.((number) => !candidates[number - 1])}`,
      `Choose from 1 to ${candidates.length}.`,
    );
  const cell = inCell(system, found.cell);
  const runs = [...new Set(numbers)].map((number) => {
    const candidate = candidates[number - 1];
    const moments = candidate.moments.map((direction) => (norm(direction) > 0 ? { direction } : null));
    return { number, candidate, system: { ...cell, moments: candidate.moments }, constraint: { moments } };
  });
  return { found, runs };
}

/** For `runDft` or `crystalModel`. The starting moments of the system only say which species are magnetic. */
export async function orderRuns(system: DftSystem, options: OrderOptions = {}): Promise<OrderRun[]> {
  checkNames(options, ORDER_OPTIONS);
  return (await runsOf(system, options)).runs;
}

function* rankingNotes(system: DftSystem, orders: readonly RankedOrder[], magnetic: number): Generator<Note> {
  const failed = orders.filter(({ failure }) => failure);
  if (failed.length > 0)
    yield warning(
      'orders-without-energy',
      `There is no energy for ${failed.map(({ number }) => `order ${number}`).join(', ')}: ${failed[0].failure}`,
    );
  const tied = orders.filter(({ energy }) => energy && energy.value < TIE * magnetic);
  if (tied.length > 1)
    yield warning(
      'orders-tied',
      `Orders ${tied.map(({ number }) => number).join(', ')} have the same energy.${system.spinOrbit ? '' : ' Without spin-orbit coupling (lspinorb), a rotation of all spins costs nothing.'}`,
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
  checkNames(options, [...ORDER_OPTIONS, ...WORKFLOW_OPTIONS]);
  const { found, runs } = await runsOf(system, options);
  const workflow = await Workflow.open(options);
  const labelOf = ({ number, candidate }: OrderRun) => `order ${number}, ${candidate.name}`;
  await workflow.shareRuns(runs.map((run) => ({ ...run, label: labelOf(run) })));
  const results: RankedOrder[] = [];
  let failure: ConvergenceError | undefined;
  for (const run of runs) {
    const { number, candidate } = run;
    try {
      results.push({
        number,
        ...candidate,
        dft: (await workflow.dft(run.system, run.constraint, labelOf(run))).result,
      });
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      results.push({ number, ...candidate, failure: (failure = error).message });
    }
  }
  const energyOf = ({ dft }: RankedOrder) => dft?.energy.value ?? Number.MAX_VALUE;
  const [lowest] = results.sort((a, b) => energyOf(a) - energyOf(b));
  if (!lowest.dft) throw failure;
  const orders = results.map((order) =>
    order.dft ? { ...order, energy: { unit: 'eV', value: energyOf(order) - energyOf(lowest) } } : order,
  );
  const ofRuns = onePerCode(orders.flatMap(({ dft }) => dft?.notes ?? []));
  const { structure, parentSpaceGroup, k, cell, magneticAtoms } = found;
  return {
    schema: 'hall/ranking/1',
    ...{ structure, parentSpaceGroup, k, cell, orders },
    notes: [...found.notes, ...ofRuns, ...rankingNotes(system, orders, magneticAtoms.length)],
  };
}
