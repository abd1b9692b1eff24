import { InputError, type Vec3, vec3 } from '@hall/core';
import { isVec3, isWhole } from '@hall/core/math';
import { canTransform } from '@hall/linalg/kernels';
import type { SpaceOperation } from '@hall/symmetry';

/** The smallest count from `least` that `step` divides, with no prime factor above 5. */
function smoothCount(least: number, step: number): number {
  let count = Math.max(least, 2);
  while (count % step !== 0 || count % 7 === 0 || !canTransform(count)) count++;
  return count;
}

/**
 * The grid that holds plane waves up to `reach`. As in pw.x, that of a primitive cell is also kept by the
 * crystal's glides and screws.
 */
export function chooseGrid(
  reach: readonly number[],
  operations: readonly SpaceOperation[],
  given?: Vec3,
): Vec3 {
  const least = vec3((axis) => 2 * reach[axis] + 1);
  if (given !== undefined) {
    if (
      isVec3(given) &&
      given.every(
        (count, axis) =>
          Number.isInteger(count) && count >= least[axis] && count < 2 ** 12 && canTransform(count),
      )
    )
      return given;
    throw new InputError(
      `the grid (nr1, nr2, nr3) is ${given}`,
      `Give at least ${least.join(', ')}, with no prime factor above 7, or leave it out.`,
    );
  }
  const isPrimitive = new Set(operations.map(({ rotation }) => rotation.join())).size === operations.length;
  const denominators = (translation: Vec3) =>
    translation.map((t) => [1, 2, 3, 4, 6].find((n) => Math.abs(n * t - Math.round(n * t)) < 1e-4) ?? NaN);
  const usable = isPrimitive
    ? operations.map(({ translation }) => denominators(translation)).filter((each) => each.every(Boolean))
    : [];
  return vec3((axis) =>
    smoothCount(
      least[axis],
      [1, 2, 3, 4, 6, 12].find((step) => usable.every((each) => step % each[axis] === 0))!,
    ),
  );
}

/** Whether an operation takes the points of the grid to each other. */
export const keepsGrid = ({ rotation, translation }: SpaceOperation, grid: Vec3): boolean =>
  rotation.every((row, i) => isWhole(vec3((j) => (row[j] * grid[i]) / grid[j]))) &&
  isWhole(
    vec3((axis) => translation[axis] * grid[axis]),
    2e-3,
  );
