// The error that the arbitrary choices behind a model leave in its Hall tensors, from the table that it carries.
import type { BlochModel } from '@hall/core';
import type { ResponseName } from '../options.js';
import type { Reading } from '../reading.js';
import type { Request } from '../request.js';
import { type BandOutput, sizeOf, type OutputTensor } from '../outputs.js';
import { unitsOf } from '../units.js';

const isHall = (output: OutputTensor): output is BandOutput & { observable: ResponseName } =>
  (output as Partial<BandOutput>).terms?.every(
    ({ weighting, denominator }) => weighting.shape === 'fermi' && denominator === 'hall',
  ) ?? false;

/** Linear between the entries, and constant beyond them. */
function interpolated(sizes: readonly number[], place: number): number {
  const within = Math.max(0, Math.min(place, sizes.length - 1));
  const below = Math.floor(within);
  return sizes[below] + (within - below) * (sizes[Math.ceil(within)] - sizes[below]);
}

/** It falls on the components that were summed, which have an `error`. */
export function spreadOf(
  model: BlochModel,
  request: Request,
  levels: readonly number[],
  error: Reading,
): Reading {
  const { lowest, step, sizes } = model.hallSpread!;
  const { factor: bulk } = unitsOf(model, { ...request, normalAxis: undefined });
  return (output) => {
    const isComplete =
      isHall(output) && output.observable === 'orbital' && request.orbitalCurrent === 'complete';
    const table = isHall(output) ? sizes[isComplete ? 'complete' : output.observable] : undefined;
    const summed = error(output);
    return levels.map((level, row) => {
      const size = table ? (interpolated(table, (level - lowest) / step) * output.factor) / bulk : 0;
      return Array.from({ length: sizeOf(output) }, (_, c) => (summed[row][c] > 0 ? size : 0));
    });
  };
}
