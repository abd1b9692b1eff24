import { info, InputError, type Structure, vec3, type Vec3 } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import {
  hallVectors,
  identifyMagneticGroup,
  magneticPointGroupSymbol,
  type SpaceOperation,
  spinHallForm,
  type SpinHallForm,
} from '@hall/symmetry';
import { occupancyOf } from '@hall/symmetry/structures';
import { z } from 'zod';
import { BASIS_OPTIONS, type MultipoleBasis, prepare } from '../basis/multipole-basis.js';
import { hasMoments, occupantSizes } from '../crystal/magnetic-atoms.js';
import { cellCount, smallestCell } from '../crystal/magnetic-cell.js';
import type { MultipoleDecomposition } from '../decompose.js';
import { tidy } from '../setting.js';
import { OrderSpace } from './order-space.js';
import { type NamedOrder, namedOrders } from './orders.js';

/** In μB. */
const USUAL_MOMENT = 3;

/** In primitive cells. The search for symmetric directions grows as its cube. */
const LONGEST_PERIOD = 32;

const ONLY_UNIFORM = info(
  'only-k-zero',
  'The cell holds several primitive ones, which these candidates all order alike. Other orders need `k`.',
);

const MIXED = info(
  'depends-on-xi',
  'An irrep occurs several times, so some candidates are mixtures of its copies that depend on the choice of ξ. Symmetry allows any other mixture too.',
);

export const CANDIDATE_OPTIONS = BASIS_OPTIONS.extend({
  moment: option.number("the largest moment of a candidate (default: the structure's, or 3)", {
    min: 1e-3,
    max: 100,
    unit: 'μB',
  }),
});

export type CandidateOptions = z.input<typeof CANDIDATE_OPTIONS>;

export interface Candidate
  extends
    Omit<NamedOrder, 'order'>,
    Pick<MultipoleDecomposition, 'magneticSpaceGroup' | 'magneticPointGroup' | 'hallVectors'> {
  readonly spinHallTEven: SpinHallForm;
  readonly spinHallTOdd: SpinHallForm;
  /** The equivalent orders that it stands for, reversed and translated ones included. */
  readonly domains: number;
  /** In μB for the cell, as is the next for each of its atoms. */
  readonly netMoment: Vec3;
  readonly moments: Vec3[];
}

/** Plain data. `{ ...cell, moments }` is the structure of a candidate. */
export interface CandidateOrders extends Omit<MultipoleBasis, 'schema' | 'orbits'> {
  readonly schema: 'hall/multipole-candidates/1';
  /** Indices into the cell's atoms, from 0. */
  readonly magneticAtoms: number[];
  readonly candidates: Candidate[];
}

/** The starting values of a pw.x input are not in μB. */
function usualMoment(structure: Structure): number {
  if (!hasMoments(structure) || structure.notes?.some(({ code }) => code === 'starting-moments'))
    return USUAL_MOMENT;
  return occupantSizes(structure).reduce((most, { size }) => Math.max(most, size), 0);
}

/** Equal operations must be one object. */
function remembering<Result>(
  compute: (group: SpaceOperation[]) => Result,
): (group: SpaceOperation[]) => Result {
  const [numbers, known] = [new Map<SpaceOperation, number>(), new Map<string, Result>()];
  return (group) => {
    const key = group.map((one) => numbers.get(one) ?? numbers.set(one, numbers.size).size - 1).join();
    if (!known.has(key)) known.set(key, compute(group));
    return known.get(key)!;
  };
}

/** The orders that a crystal can have at one k, from the lowest multipole up, with one domain of each. */
export async function candidateOrders(
  structure: Structure,
  options: CandidateOptions = {},
): Promise<CandidateOrders> {
  parseOptions(CANDIDATE_OPTIONS, options);
  const { crystal, group, bases, cell, heading } = await prepare(structure, options);
  const { moment = usualMoment(structure) } = options;
  if (heading.period > LONGEST_PERIOD) {
    throw new InputError(
      `k has a period of ${heading.period} cells, and candidates are listed up to ${LONGEST_PERIOD}`,
      'Give `k` a smaller denominator, or ask for the orthonormal basis instead.',
    );
  }
  const space = new OrderSpace(crystal, smallestCell(crystal, group.k));
  const { lattice } = space;
  const symmetryOf = remembering((operations) => ({
    magneticSpaceGroup: identifyMagneticGroup({ lattice, operations }),
    magneticPointGroup: { symbol: magneticPointGroupSymbol(operations), order: operations.length },
    hallVectors: hallVectors({ lattice, operations }),
    spinHallTEven: spinHallForm({ lattice, operations }, 1),
    spinHallTOdd: spinHallForm({ lattice, operations }, -1),
  }));
  const slots = cell.sources.map((source) => space.slotOf(source));
  // A site's moment is the mean over the cells, of which only some hold a magnetic atom there.
  const fillings = cell.atoms.map(({ occupants }) =>
    occupants ? occupancyOf(occupants.filter((one) => !one.moment)) : 1,
  );
  const fingerprints: number[] = [];
  const candidates = namedOrders(space, bases, group.k, heading.toroidal).flatMap(({ order, ...named }) => {
    const { fingerprint, group: operations } = space.classify(order);
    if (fingerprints.some((known) => Math.abs(known - fingerprint) < 1e-10)) return [];
    fingerprints.push(fingerprint);
    const moments = slots.map((slot, atom) =>
      vec3((axis) => (slot === undefined ? 0 : tidy(moment * fillings[atom] * order[3 * slot + axis]))),
    );
    const sum = vec3((axis) => moments.reduce((all, own) => all + own[axis], 0));
    return [
      {
        ...named,
        ...symmetryOf(operations),
        domains: (2 * crystal.operations.length * heading.period) / operations.length,
        netMoment: vec3((axis) => (Math.abs(sum[axis]) < 1e-9 ? 0 : sum[axis])),
        moments,
      },
    ];
  });
  return {
    schema: 'hall/multipole-candidates/1',
    ...heading,
    settings: { ...heading.settings, moment },
    notes: [
      ...heading.notes,
      ...(options.k === undefined && cellCount(cell) > 1 ? [ONLY_UNIFORM] : []),
      ...(candidates.some(({ dependsOnXi }) => dependsOnXi) ? [MIXED] : []),
    ],
    magneticAtoms: slots.flatMap((slot, atom) => (slot === undefined ? [] : [atom])),
    candidates,
  };
}
