import { InputError, norm, vec3, type Structure, type Vec3 } from '@hall/core';
import { checkNames, total } from '@hall/core/internal';
import {
  hallVectors,
  magneticPointGroupSymbol,
  operationKey,
  spinHallForm,
  type SpaceOperation,
  type SpinHallForm,
} from '@hall/symmetry';
import { identifyMagneticGroup } from '@hall/symmetry/internal/groups';
import { BASIS_OPTIONS, prepare, type BasisOptions, type MultipoleBasis } from '../basis/multipole-basis.js';
import { hasMoments } from '../crystal/magnetic-atoms.js';
import { smallestCell } from '../crystal/magnetic-cell.js';
import type { MultipoleDecomposition } from '../decompose.js';
import { tidy } from '../setting.js';
import { OrderSpace } from './order-space.js';
import { namedOrders, type NamedOrder } from './orders.js';

/** In μB. */
const USUAL_MOMENT = 3;

export interface CandidateOptions extends BasisOptions {
  /** The largest moment of each orbit, in μB. By default the structure's largest, or 3. */
  readonly moment?: number;
}

type PointSymmetry = Pick<MultipoleDecomposition, 'magneticPointGroup' | 'hallVectors'> & {
  readonly spinHallTEven: SpinHallForm;
  readonly spinHallTOdd: SpinHallForm;
};

export interface Candidate
  extends Omit<NamedOrder, 'order'>, PointSymmetry, Pick<MultipoleDecomposition, 'magneticSpaceGroup'> {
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

function remembering<Result>(
  keyOf: (operation: SpaceOperation) => string,
  compute: (group: SpaceOperation[]) => Result,
) {
  const known = new Map<string, Result>();
  return (group: SpaceOperation[]): Result => {
    const key = group.map(keyOf).join(';');
    if (!known.has(key)) known.set(key, compute(group));
    return known.get(key)!;
  };
}

/** The orders that a crystal can have at one k, from the lowest multipole up, with one domain of each. */
export async function candidateOrders(
  structure: Structure,
  options: CandidateOptions = {},
): Promise<CandidateOrders> {
  checkNames(options, [...BASIS_OPTIONS, 'moment']);
  const { crystal, group, bases, cell, heading } = await prepare(structure, options);
  const {
    moment = hasMoments(structure)
      ? structure.moments!.reduce((most, own) => Math.max(most, norm(own)), 0)
      : USUAL_MOMENT,
  } = options;
  if (!(typeof moment === 'number' && moment >= 1e-3 && moment <= 100))
    throw new InputError(`the moment cannot be ${moment} μB`, 'Give from 0.001 to 100 (--moment).');
  const space = new OrderSpace(crystal, smallestCell(crystal, group.k));
  const { lattice } = space;
  const spaceGroupOf = remembering(
    (operation) => `${operationKey(operation)} ${operation.translation}`,
    (operations) => identifyMagneticGroup({ lattice, operations }),
  );
  const pointSymmetryOf = remembering(operationKey, (operations): PointSymmetry => ({
    magneticPointGroup: { symbol: magneticPointGroupSymbol(operations), order: operations.length },
    hallVectors: hallVectors({ lattice, operations }),
    spinHallTEven: spinHallForm({ lattice, operations }, 1),
    spinHallTOdd: spinHallForm({ lattice, operations }, -1),
  }));
  const slots = cell.sources.map((source) => space.slotOf(source));
  const fingerprints: number[] = [];
  const candidates = namedOrders(space, bases, group.k, heading.toroidal).flatMap(({ order, ...named }) => {
    const { fingerprint, group: operations } = space.classify(order);
    if (fingerprints.some((known) => Math.abs(known - fingerprint) < 1e-10)) return [];
    fingerprints.push(fingerprint);
    const moments = slots.map((slot) =>
      vec3((axis) => (slot === undefined ? 0 : tidy(moment * order[3 * slot + axis]))),
    );
    const sum = total(moments);
    return [
      {
        ...named,
        magneticSpaceGroup: spaceGroupOf(operations),
        ...pointSymmetryOf(operations),
        domains: (2 * crystal.operations.length * heading.period) / operations.length,
        netMoment: vec3((axis) => (Math.abs(sum[axis]) < 1e-9 ? 0 : sum[axis])),
        moments,
      },
    ];
  });
  return {
    schema: 'hall/multipole-candidates/1',
    ...heading,
    magneticAtoms: slots.flatMap((slot, atom) => (slot === undefined ? [] : [atom])),
    candidates,
  };
}
