// The operations that keep the atoms, the starting moments and the targets. Each takes the point x to
// W x + t and a moment m to Q m. Without spin-orbit coupling Q is any orthogonal matrix, whatever W is; where
// the moments span only a line or a plane, Q also projects on it.
import {
  type Atom,
  determinant,
  dot,
  type Mat3,
  mat3,
  matrixProduct,
  norm,
  type Vec3,
  vec3,
} from '@hall/core';
import { minus, scaled, total, unit, unitMatrix } from '@hall/core/math';
import { atomImages, cartesianRotation, type SpaceOperation } from '@hall/symmetry';
import { AXES, type Target, targetsOf } from '../constraint/targets.js';

/** In μB, below the error that a constrained moment may have. */
const MOMENT_TOLERANCE = 1e-8;

export interface Operation extends SpaceOperation {
  readonly cartesian: Mat3;
  readonly spin: Mat3;
  /** Where each atom goes. */
  readonly images: readonly number[];
}

export interface Group {
  readonly operations: readonly Operation[];
  /** Whether k → −k holds besides. */
  readonly reversesK: boolean;
}

export interface Order {
  readonly lattice: Mat3;
  readonly atoms: readonly Atom[];
  readonly moments: readonly Vec3[];
  readonly targets: readonly Target[];
  /** Of the spheres. Atoms whose moments are measured differently are not equivalent. */
  readonly radii?: readonly number[];
  /** Whether spins turn with the lattice. */
  readonly isTied: boolean;
  /** Whether a fixed total moment tells the two spins apart. */
  readonly keepsSign?: boolean;
}

export const applied = (matrix: Mat3, vector: Vec3): Vec3 => vec3((i) => dot(matrix[i], vector));

/** The vectors of an atom that an operation must take to those of its image. */
function markers({ moments, targets }: Order, atom: number): Vec3[] {
  const { axes, direction } = targets[atom];
  return [moments[atom], ...(direction || axes.length === 3 ? [] : axes)];
}

/** The isometry that takes the marked vectors towards their images, and what they span by less than `least` to zero. */
function spinMap(pairs: readonly (readonly [Vec3, Vec3])[], least: number): Mat3 {
  const basis: (readonly [Vec3, Vec3])[] = [];
  while (basis.length < 3) {
    const rests = pairs.map((pair) =>
      pair.map((vector, side) =>
        minus(vector, total(basis.map((known) => scaled(known[side], dot(known[side], vector))))),
      ),
    );
    const [from, to] = rests.reduce((best, rest) => (norm(rest[0]) > norm(best[0]) ? rest : best));
    if (norm(from) < least || norm(to) === 0) break;
    basis.push([unit(from), unit(to)]);
  }
  return mat3((i, j) => basis.reduce((sum, [from, to]) => sum + to[i] * from[j], 0));
}

function operationsWithin(order: Order, parent: readonly SpaceOperation[], tolerance: number): Operation[] {
  const { lattice, atoms, targets, radii = [], isTied, keepsSign } = order;
  // An operation may take one label to another of the same potential.
  const imagesOf = atomImages({ lattice, atoms: atoms.map(({ position }) => ({ species: '', position })) });
  const kindOf = ({ axes, direction }: Target) => (direction ? -1 : axes.length);
  return parent.flatMap((operation) => {
    const images = imagesOf(operation)!.map(({ atom }) => atom);
    const isLike = (image: number, atom: number) =>
      kindOf(targets[image]) === kindOf(targets[atom]) && radii[image] === radii[atom];
    if (!images.every(isLike)) return [];
    const pairs = images.flatMap((image, atom) =>
      markers(order, atom).map((vector, i) => [vector, markers(order, image)[i]] as const),
    );
    if (keepsSign) pairs.push([AXES[2], AXES[2]]);
    const cartesian = cartesianRotation(operation, lattice);
    const axial = (sign: number) => mat3((i, j) => sign * determinant(cartesian) * cartesian[i][j]);
    return (isTied ? [axial(1), axial(-1)] : [spinMap(pairs, tolerance)])
      .filter((spin) => pairs.every(([from, to]) => norm(minus(applied(spin, from), to)) <= tolerance))
      .map((spin) => ({ ...operation, timeReversal: determinant(spin) < -0.5, cartesian, spin, images }));
  });
}

/** At the edge of a tolerance, the operations that pass need not form a group. */
function isClosed(operations: readonly Operation[]): boolean {
  type Element = Pick<Operation, 'rotation' | 'images' | 'timeReversal'>;
  // The image of one atom fixes the translation.
  const keyOf = ({ rotation, images, timeReversal }: Element) => [rotation, images[0], timeReversal].join();
  const product = (a: Element, b: Element): Element => ({
    rotation: matrixProduct(a.rotation, b.rotation),
    images: [a.images[b.images[0]]],
    timeReversal: a.timeReversal !== b.timeReversal,
  });
  const [known, reached, generators] = [
    new Set(operations.map(keyOf)),
    new Map<string, Element>(),
    [] as Element[],
  ];
  for (const operation of operations) {
    if (reached.has(keyOf(operation))) continue;
    generators.push(operation);
    reached.set(keyOf(operation), operation);
    for (const element of reached.values()) {
      for (const next of generators.map((generator) => product(generator, element))) {
        if (!known.has(keyOf(next))) return false;
        if (!reached.has(keyOf(next))) reached.set(keyOf(next), next);
      }
    }
  }
  return operations.length > 0;
}

export function trivialGroup(atoms: number, reversesK: boolean): Group {
  const one = unitMatrix();
  const images = Array.from({ length: atoms }, (_, atom) => atom);
  return {
    operations: [
      { rotation: one, timeReversal: false, translation: [0, 0, 0], cartesian: one, spin: one, images },
    ],
    reversesK,
  };
}

function groupWithin(order: Order, parent: readonly SpaceOperation[], loosest: number): Group {
  for (const tolerance of [loosest, loosest / 100, loosest / 1e4]) {
    const operations = operationsWithin(order, parent, tolerance);
    // Time reversal with a half turn of the spins about the normal of their plane keeps a coplanar order.
    if (isClosed(operations))
      return { operations, reversesK: Math.abs(determinant(operations[0].spin)) < 0.5 };
  }
  return trivialGroup(order.atoms.length, false);
}

export const symmetryGroup = (order: Order, parent: readonly SpaceOperation[]): Group =>
  groupWithin(order, parent, MOMENT_TOLERANCE);

/**
 * Free moments with the symmetry that they have within `tolerance`, in μB. Where Q follows from the moments it has
 * their error, and each mean squares that.
 */
export function symmetricMoments(
  given: Omit<Order, 'targets'>,
  parent: readonly SpaceOperation[],
  tolerance: number,
): readonly Vec3[] {
  const targets = targetsOf(undefined, given.atoms.length);
  let { moments } = given;
  for (let pass = 0; pass < 4; pass++) {
    const means = symmetrised(
      groupWithin({ ...given, moments, targets }, parent, tolerance),
      'spin',
      moments,
    );
    if (means.every((mean, atom) => norm(minus(mean, moments[atom])) < 1e-12)) break;
    moments = means;
  }
  return moments;
}

/** The mean over the group of a vector on each atom: a force for `cartesian`, a moment for `spin`. */
export function symmetrised(
  { operations }: Group,
  kind: 'cartesian' | 'spin',
  vectors: readonly Vec3[],
): Vec3[] {
  const sums = vectors.map(() => [0, 0, 0]);
  for (const operation of operations) {
    vectors.forEach((vector, atom) => {
      if (vector[0] === 0 && vector[1] === 0 && vector[2] === 0) return;
      for (let i = 0; i < 3; i++)
        sums[operation.images[atom]][i] += dot(operation[kind][i], vector) / operations.length;
    });
  }
  return sums.map(([x, y, z]) => [x, y, z]);
}
