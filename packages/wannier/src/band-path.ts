import {
  type BlochModel,
  InputError,
  norm,
  type PathSegment,
  type Quantity,
  reciprocalLattice,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { isVec3, minus } from '@hall/core/math';
import { standardPath } from '@hall/symmetry/point-groups';

const DEFAULT_POINTS = 301;
const MAX_POINTS = 1e6;

export interface BandPathOptions {
  /** By default the model's own path, or else the standard one of its lattice. */
  readonly segments?: readonly PathSegment[];
  /** The number of k-points in all, shared among the segments by length. 301 by default. */
  readonly points?: number;
}

export interface PathTick {
  /** At a jump, both labels, as in `X|U`. */
  readonly label: string;
  /** The k-point; at a jump, the one before it. */
  readonly index: number;
  /** In 1/Å. */
  readonly distance: number;
}

export interface BandPath {
  /** Reduced coordinates. */
  readonly kPoints: Vec3[];
  /** The length of the path up to each point, in 1/Å. A jump has no length. */
  readonly distances: Quantity<number[]>;
  readonly ticks: PathTick[];
}

/** One step for each segment, and the rest by length. Rounding the running total keeps the sum exact. */
function shareSteps(lengths: readonly number[], steps: number): number[] {
  const total = lengths.reduce((sum, length) => sum + length);
  let covered = 0;
  const marks = lengths.map((length) => Math.round(((steps - lengths.length) * (covered += length)) / total));
  return marks.map((mark, i) => 1 + mark - (marks[i - 1] ?? 0));
}

/** Evenly spaced k-points along straight segments, each of whose ends is a point. */
export function bandPath(
  model: Pick<BlochModel, 'lattice' | 'dimensions' | 'path'>,
  options: BandPathOptions = {},
): BandPath {
  const segments =
    options.segments ?? model.path ?? standardPath(model.lattice, { dimensions: model.dimensions }).segments;
  if (!segments.every(({ from, to }) => isVec3(from?.k) && isVec3(to?.k))) {
    throw new InputError('a segment lacks an end', 'Give each from and to as { label, k: [k1, k2, k3] }.');
  }
  const reciprocal = reciprocalLattice(model.lattice);
  const lengths = segments.map(({ from, to }) => norm(toCartesian(minus(to.k, from.k), reciprocal)));
  if (!lengths.some((length) => length > 0))
    throw new InputError('the path has no length', 'Give two different points.');
  const startsAnew = segments.map(
    ({ from }, i) => i === 0 || norm(minus(from.k, segments[i - 1].to.k)) > 1e-6,
  );
  const starts = startsAnew.filter(Boolean).length;
  const fewest = starts + segments.length;
  const { points = Math.max(DEFAULT_POINTS, fewest) } = options;
  if (!Number.isInteger(points) || points < fewest || points > MAX_POINTS) {
    throw new InputError(
      `the path cannot have ${points} points`,
      `Give a whole number from ${fewest} to ${MAX_POINTS}.`,
    );
  }

  const kPoints: Vec3[] = [];
  const distances: number[] = [];
  const ticks: PathTick[] = [{ label: segments[0].from.label, index: 0, distance: 0 }];
  shareSteps(lengths, points - starts).forEach((steps, i) => {
    const { from, to } = segments[i];
    const last = ticks[i];
    if (last.label !== from.label) ticks[i] = { ...last, label: `${last.label}|${from.label}` };
    for (let step = startsAnew[i] ? 0 : 1; step <= steps; step++) {
      const fraction = step / steps;
      kPoints.push(vec3((axis) => (1 - fraction) * from.k[axis] + fraction * to.k[axis]));
      distances.push(last.distance + fraction * lengths[i]);
    }
    ticks.push({ label: to.label, index: kPoints.length - 1, distance: last.distance + lengths[i] });
  });
  return { kPoints, distances: { unit: '1/Å', value: distances }, ticks };
}
