// A Fourier sum is cheap only along lines of constant k_2 and k_3. For integer rows u_i, k = Σ κ_i u_i has
// k·R = Σ κ_i (u_i·R), so renaming each cell R to (u_i·R) turns the lines of a slanting plane into such lines.
import {
  type BlochModel,
  cross,
  dot,
  inverse,
  mat3,
  type Mat3,
  type RealSpaceOperator,
  toCartesian,
  transpose,
  vec3,
  type Vec3,
} from '@hall/core';
import { isWhole, rounded, scaled } from '@hall/core/math';
import type { Channel } from '@hall/linalg/kernels';
import { dominantAxis, unitVector } from './axes.js';
import type { Plane } from './types.js';

/** Larger indices spread the cells so far that little is gained. */
const LARGEST_INDEX = 6;

function integerDirection(vector: Vec3): Vec3 | undefined {
  const direction = scaled(vector, 1 / vector[dominantAxis(vector)]);
  for (let index = 1; index <= LARGEST_INDEX; index++) {
    if (isWhole(scaled(direction, index), 1e-13)) return rounded(scaled(direction, index));
  }
  return undefined;
}

export interface AlignedPlane {
  /** The rows u_i. Absent if the plane's vectors follow no lattice direction; κ is then k. */
  readonly basis?: Mat3;
  /** Writes the κ of origin + s vectors[0] + t vectors[1]. */
  place(s: number, t: number, out: Float64Array, at: number): void;
}

export function alignPlane({ origin, vectors }: Pick<Plane, 'origin' | 'vectors'>): AlignedPlane {
  const [u, v] = vectors.map(integerDirection);
  const basis: Mat3 | undefined = u && v && [u, v, unitVector(dominantAxis(cross(u, v)))];
  const corner = basis ? toCartesian(origin, inverse(basis)) : origin;
  const [first, second] = vectors.map((vector, i) =>
    basis ? scaled(unitVector(i), dot(vector, basis[i]) / dot(basis[i], basis[i])) : vector,
  );
  return {
    basis,
    place(s, t, out, at) {
      for (let axis = 0; axis < 3; axis++) out[at + axis] = corner[axis] + s * first[axis] + t * second[axis];
    },
  };
}

/** What `tabulate` needs for a table that is a function of κ. */
export function alignChannels(
  { lattice, centres }: BlochModel,
  channels: readonly Channel[],
  basis?: Mat3,
): { geometry: Pick<BlochModel, 'lattice' | 'centres'>; channels: readonly Channel[] } {
  if (!basis) return { geometry: { lattice, centres }, channels };
  const renamed = (operator: RealSpaceOperator): RealSpaceOperator => {
    const { cells } = operator;
    const cellOf = (at: number) => vec3((axis) => cells[at - (at % 3) + axis]);
    return { ...operator, cells: cells.map((_, at) => dot(basis[at % 3], cellOf(at))) };
  };
  const dual = transpose(inverse(basis));
  return {
    geometry: { lattice: mat3((i, j) => toCartesian(dual[i], lattice)[j]), centres },
    channels: channels.map((parts) => parts.map((part) => ({ ...part, operator: renamed(part.operator) }))),
  };
}
