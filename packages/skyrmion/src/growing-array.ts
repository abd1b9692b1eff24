const FIRST_LENGTH = 1 << 22;

/**
 * A longer copy of `values`, on the way to `count` of them. Memory thus follows the numbers that a file holds, and not
 * those that its header promises.
 */
export function grown(values: Float64Array, count: number): Float64Array<ArrayBuffer> {
  const longer = new Float64Array(Math.min(count, Math.max(FIRST_LENGTH, 4 * values.length)));
  longer.set(values);
  return longer;
}
