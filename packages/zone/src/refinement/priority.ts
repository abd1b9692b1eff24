// Which patches to split.
import type { Patch, PatchTree } from './patches.js';

/** A sweep splits the patches that hold a share of the expected squared error within these, and at least 2% of all. */
const SWEPT = { least: 0.4, most: 0.8, leastCount: 0.02 };

/** The fraction of its target at which a sweep aims the error. */
const AIM = 0.75;

/** The square of the error that a patch is expected to cause, against the targets. */
export type Priority = (patch: Patch) => number;

/**
 * Scales each tensor's roughness, whose total is `expected`, to its measured error, which is `excess` times
 * its target. Tensors that are well within their targets, and far from the worst, drop out. Without roughness, the mass decides.
 */
export function prioritise(excess: readonly number[], expected: readonly number[]): Priority {
  const least = 0.7 * Math.min(1, Math.max(...excess));
  const urgency = excess.map((ratio, output) =>
    ratio >= least && expected[output] > 0 ? ratio ** 2 / expected[output] : 0,
  );
  if (!urgency.some((weight) => weight > 0)) return ({ mass }) => mass * mass;
  return ({ mass, roughness }) =>
    mass * mass * roughness.reduce((sum, own, output) => sum + own * urgency[output], 0);
}

function priorities(tree: PatchTree, priority: Priority): Float64Array {
  return Float64Array.from(
    tree.levels.flatMap((patches, level) =>
      tree.canSplit(level) ? Array.from(patches.values(), priority) : [],
    ),
  );
}

/** N Σσ² / (Σσ)²: the factor in points that placing them by the errors σ would save over placing them evenly. */
export function concentration(tree: PatchTree, priority: Priority): number {
  const squares = priorities(tree, priority);
  const total = (of: (square: number) => number) => squares.reduce((sum, square) => sum + of(square), 0);
  return (squares.length * total((square) => square)) / total(Math.sqrt) ** 2;
}

/** The priority from which the next sweep splits, when the worst error is `excess` times its target. */
export function chooseThreshold(tree: PatchTree, priority: Priority, excess: number): number {
  // A sweep that only confirms a mesh is a full one.
  const share =
    excess > 1 ? Math.min(Math.max(1 - (AIM / excess) ** 2, SWEPT.least), SWEPT.most) : SWEPT.most;
  const ascending = priorities(tree, priority)
    .filter((square) => square > 0)
    .sort();
  let left = share * ascending.reduce((sum, square) => sum + square, 0);
  let index = ascending.length;
  while (index > 0 && left > 0) left -= ascending[--index];
  return ascending[Math.min(index, Math.floor(ascending.length * (1 - SWEPT.leastCount)))] ?? Infinity;
}
