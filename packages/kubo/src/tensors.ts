// Gives the components of a zone sum their shapes.
import { mat3, type Mat3 } from '@hall/core';
import type { BandOutput, OutputTensor } from './outputs.js';
import type { HallTensors, Response } from './types.js';

/** The flat components of a tensor, in its unit, for each of the user's Fermi levels or frequencies. */
export type ReadOutput = (output: OutputTensor) => Response<number[]>;

export const matrixOf = (flat: readonly number[], c = 0): Mat3 => mat3((a, b) => flat[9 * c + 3 * a + b]);

export const matricesOf = (flat: readonly number[]) =>
  [matrixOf(flat, 0), matrixOf(flat, 1), matrixOf(flat, 2)] as const;

export function reshaped<From, To>(
  { unit, ...parts }: Response<From>,
  shape: (from: From) => To,
): Response<To> {
  const [value, error, modelError] = [parts.value, parts.error, parts.modelError].map((part) =>
    part?.map((one) => shape(one)),
  );
  return { unit, value: value!, error: error!, ...(modelError && { modelError }) };
}

/** The error of the model, which is zero where none was measured. */
function modelErrorIn<Tensor>({ error, modelError }: Response<Tensor>): Tensor[] {
  const zeros = (part: unknown): unknown => (Array.isArray(part) ? part.map(zeros) : 0);
  return modelError ?? (zeros(error) as Tensor[]);
}

/** One response with a new first index that runs over `all`. */
export function stacked<Tensor>(all: readonly Response<Tensor>[]): Response<Tensor[]> {
  return {
    unit: all[0].unit,
    value: all.map(({ value }) => value),
    error: all.map(({ error }) => error),
    ...(all.some(({ modelError }) => modelError) && { modelError: all.map(modelErrorIn) }),
  };
}

/** A function of responses, which carries their errors of the model through as it does their other errors. */
export function derived<From, To>(
  parts: readonly Response<From>[],
  compute: (parts: readonly Response<From>[]) => Response<To>,
): Response<To> {
  if (!parts.some(({ modelError }) => modelError)) return compute(parts);
  return {
    ...compute(parts),
    modelError: compute(parts.map((part) => ({ ...part, error: modelErrorIn(part) }))).error,
  };
}

/** The outputs' tensors, each under the name of its response. */
export function responseTensors(
  outputs: readonly BandOutput[],
  read: (output: BandOutput) => Response<number[]>,
): HallTensors {
  return Object.fromEntries(
    outputs.map((output) => [
      output.observable,
      reshaped<number[], unknown>(read(output), output.rank === 2 ? matrixOf : matricesOf),
    ]),
  );
}
