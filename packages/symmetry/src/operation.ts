import {
  determinant,
  dot,
  InputError,
  inverse,
  mat3,
  type Mat3,
  matrixProduct,
  transpose,
  vec3,
  type Vec3,
} from '@hall/core';
import { unitMatrix } from '@hall/core/math';

/** An element of a magnetic point group. */
export interface PointOperation {
  /** The integer matrix W that takes reduced coordinates x, as a column, to W x. */
  readonly rotation: Mat3;
  /** Whether time is reversed too: a primed operation, θ = −1. */
  readonly timeReversal: boolean;
}

/** An element of a magnetic space group: x → W x + t. */
export interface SpaceOperation extends PointOperation {
  readonly translation: Vec3;
}

/** A group, with the lattice to whose reduced coordinates its operations refer. */
export interface SymmetryGroup<Operation extends PointOperation = PointOperation> {
  readonly lattice: Mat3;
  readonly operations: readonly Operation[];
}

export const IDENTITY: PointOperation = { rotation: unitMatrix(), timeReversal: false };

/** First `b`, then `a`. */
export function compose(a: PointOperation, b: PointOperation): PointOperation {
  return { rotation: matrixProduct(a.rotation, b.rotation), timeReversal: a.timeReversal !== b.timeReversal };
}

/** Equal for equal point operations. */
export function operationKey({ rotation, timeReversal }: PointOperation): string {
  return rotation.join() + (timeReversal ? "'" : '');
}

/** The most elements of a crystallographic magnetic point group. */
const LARGEST_GROUP = 96;

/** The group that the operations generate, with the identity first; undefined if it is not finite. */
export function generateGroup(generators: readonly PointOperation[]): PointOperation[] | undefined {
  const group = new Map([[operationKey(IDENTITY), IDENTITY]]);
  for (const element of group.values()) {
    for (const generator of generators) {
      const product = compose(generator, element);
      if (!group.has(operationKey(product))) group.set(operationKey(product), product);
    }
    if (group.size > LARGEST_GROUP) return undefined;
  }
  return [...group.values()];
}

/** As `generateGroup`, for a user's operations: repeats cost nothing, and nonsense is refused. */
export function groupOf(given: readonly PointOperation[]): PointOperation[] {
  const operations = [...new Map(given.map((operation) => [operationKey(operation), operation])).values()];
  const integer = operations.every(
    ({ rotation }) => rotation.flat().every(Number.isInteger) && Math.abs(determinant(rotation)) === 1,
  );
  const group = integer ? generateGroup(operations) : undefined;
  if (!group) {
    throw new InputError(
      'the operations generate no crystallographic point group',
      'Give each rotation as an integer matrix that acts on reduced coordinates.',
    );
  }
  return group;
}

/** R, which acts on Cartesian columns. */
export function cartesianRotation({ rotation }: PointOperation, lattice: Mat3): Mat3 {
  const columns = transpose(lattice);
  return matrixProduct(columns, matrixProduct(rotation, inverse(columns)));
}

/** θ W⁻ᵀ, the integer matrix that acts on a k-point in reduced coordinates, as a column. */
export function reciprocalRotation({ rotation, timeReversal }: PointOperation): Mat3 {
  const inverted = inverse(rotation);
  return mat3((i, j) => Math.round((timeReversal ? -1 : 1) * inverted[j][i]) + 0);
}

export const isProper = ({ rotation }: PointOperation): boolean => determinant(rotation) > 0;

/** W x + t, for a position in reduced coordinates. */
export function applyOperation({ rotation, translation }: SpaceOperation, position: Vec3): Vec3 {
  return vec3((axis) => dot(rotation[axis], position) + translation[axis]);
}
