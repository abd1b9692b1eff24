// Diagonal supercells and grids, both counted with the first index fastest.
import type { Vec3 } from '@hall/core';
import { isVec3, meshSize, modulo } from '@hall/core/math';

/** i + n₁ (j + n₂ l), after wrapping into the box. */
export const wrappedIndex = ([i, j, l]: Vec3, [n1, n2, n3]: Vec3): number =>
  modulo(i, n1) + n1 * (modulo(j, n2) + n2 * modulo(l, n3));

export const indicesOf = (index: number, [n1, n2]: Vec3): Vec3 => [
  index % n1,
  Math.floor(index / n1) % n2,
  Math.floor(index / (n1 * n2)),
];

export const cellsOf = (counts: Vec3): Vec3[] =>
  Array.from({ length: meshSize(counts) }, (_, index) => indicesOf(index, counts));

/** Every triple from `low` to `high`, both included. */
export function cellsBetween(low: Vec3, high: Vec3): Vec3[] {
  const cells: Vec3[] = [];
  for (let l = low[2]; l <= high[2]; l++)
    for (let j = low[1]; j <= high[1]; j++)
      for (let i = low[0]; i <= high[0]; i++) cells.push([i + 0, j + 0, l + 0]);
  return cells;
}

export const showCounts = (counts: Vec3): string => counts.join('×');

export const isCounts = (value: unknown, least: number): value is Vec3 =>
  isVec3(value) && value.every((count) => Number.isInteger(count) && count >= least);
