import type { Reading } from '../reading.js';
import type { OutputTensor } from '../outputs.js';

/** Against a tensor's floor, errors below this are rounding. */
const ROUNDING = 1e-9;

/**
 * The error of the model from its measured `parts`; absent where there is none. What shows in one component, such as
 * noise in a forbidden one, is as likely in the others. So all that were summed, which have an `error`, share it.
 */
export function modelErrorOf(
  output: OutputTensor,
  parts: readonly Reading[],
  error: number[][],
): number[][] | undefined {
  const all = parts.map((read) => read(output));
  const sizes = error.map((tensor, row) => {
    const own = tensor.map((_, c) => Math.hypot(...all.map((part) => part[row][c])));
    const summed = own.filter((_, c) => tensor[c] > 0);
    const shared = Math.hypot(...summed) / Math.sqrt(summed.length);
    return own.map((size, c) => (tensor[c] > 0 ? Math.max(size, shared) : size));
  });
  const least = ROUNDING * Math.abs(output.factor) * output.floor;
  return sizes.some((tensor) => tensor.some((size) => size > least)) ? sizes : undefined;
}
