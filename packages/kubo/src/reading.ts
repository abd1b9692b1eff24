// From the flat components of a zone sum to the tensors at the user's levels or frequencies.
import { sizeOf, type OutputTensor, type OutputTask } from './outputs.js';

/** The flat components of a tensor, in its unit, for each of the user's rows. */
export type Reading = (output: OutputTensor) => number[][];

type Layout = Pick<OutputTask, 'tensors' | 'rows' | 'components'>;

/** `sums` is [row][output][element]. An output that the task left out reads as zero. */
export function readingOf(
  { tensors, rows: all, components }: Layout,
  sums: ArrayLike<number>,
  rows: readonly number[],
): Reading {
  const rowStarts = new Map(all.map((row, index) => [row, (index * components) / all.length]));
  return (output) => {
    const index = tensors.indexOf(output);
    const start = tensors.slice(0, index).reduce((total, before) => total + sizeOf(before), 0);
    const isZero = (c: number) => index < 0 || (output.antisymmetric && c % 4 === 0);
    // Adding zero turns −0 into 0.
    return rows.map((row) =>
      Array.from({ length: sizeOf(output) }, (_, c) =>
        isZero(c) ? 0 : output.factor * sums[rowStarts.get(row)! + start + c] + 0,
      ),
    );
  };
}

/** Combines readings component by component. */
export function combined(readings: readonly Reading[], combine: (...values: number[]) => number): Reading {
  return (output) => {
    const all = readings.map((read) => read(output));
    return all[0].map((tensor, row) => tensor.map((_, c) => combine(...all.map((one) => one[row][c]))));
  };
}

/** The rows at which `changeWithin` reads. */
export const rowsAround = (rows: readonly number[], shift = 0): number[] =>
  shift > 0 ? rows.flatMap((row) => [row - shift, row + shift]) : [];

/** The largest change of each component when `rows` move by ± `shift`, in the layout of `values`. */
export function changeWithin(
  task: Layout,
  values: Float64Array,
  rows: readonly number[],
  shift = 0,
): Float64Array {
  const width = task.components / task.rows.length;
  const starts = new Map(task.rows.map((row, index) => [row, index * width]));
  const changes = new Float64Array(values.length);
  for (const row of shift > 0 ? rows : []) {
    const [own, below, above] = [row, ...rowsAround([row], shift)].map((energy) => starts.get(energy)!);
    for (let c = 0; c < width; c++) {
      const value = values[own + c];
      changes[own + c] = Math.max(Math.abs(values[below + c] - value), Math.abs(values[above + c] - value));
    }
  }
  return changes;
}
