// The error of a smeared quantity oscillates with the level, and its estimate from the sub-meshes passes through
// zero where the error does not. So every level gets neighbours, and takes the mean square of their estimates.
import { ascending } from './outputs.js';

/** Neighbours lie between these multiples of the smearing. */
const [NEAREST, FURTHEST] = [1, 3];

/** The number of `sorted` values below `value`. */
export function countBelow(sorted: readonly number[], value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rows, and a neighbour on each side that has none. */
export function withNeighbours(rows: readonly number[], smearing = 0): number[] {
  const sorted = ascending(rows);
  const isEmpty = (from: number, to: number) => countBelow(sorted, from) === countBelow(sorted, to);
  const [near, far] = [NEAREST * smearing, FURTHEST * smearing];
  const added = sorted.flatMap((row) => [
    ...(isEmpty(row - far, row - near) ? [row - (near + far) / 2] : []),
    ...(isEmpty(row + near, row + far) ? [row + (near + far) / 2] : []),
  ]);
  return ascending([...sorted, ...added]);
}

/** `errors` is [row][component] for the `rows`, of which those of `withNeighbours` are pooled. None gets smaller. */
export function pooledErrors(
  errors: Float64Array,
  rows: readonly number[],
  asked: readonly number[],
  smearing?: number,
): Float64Array {
  if (!smearing) return errors;
  const width = errors.length / rows.length;
  const pool = withNeighbours(asked, smearing);
  const starts = pool.map((row) => countBelow(rows, row) * width);
  const pooled = errors.slice();
  pool.forEach((row, index) => {
    const [first, end] = [-1, 1].map((side) => countBelow(pool, row + side * FURTHEST * smearing));
    // A dense scan has more neighbours than are needed.
    const stride = Math.ceil((end - first) / 16);
    const count = Math.ceil((end - first) / stride);
    for (let c = 0; c < width; c++) {
      let squares = 0;
      for (let other = first; other < end; other += stride) squares += errors[starts[other] + c] ** 2;
      pooled[starts[index] + c] = Math.max(errors[starts[index] + c], Math.sqrt(squares / count));
    }
  });
  return pooled;
}
