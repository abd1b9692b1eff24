// Gives the components of a zone sum their shapes.
import { mat3, type Mat3 } from '@hall/core';
import type { BandSlot, Slot } from './slots.js';
import type { HallTensors, Response } from './types.js';

/** The flat components of a tensor, in its unit, for each of the user's Fermi levels or frequencies. */
export type ReadSlot = (slot: Slot) => Response<number[]>;

export const matrixOf = (flat: readonly number[], c = 0): Mat3 => mat3((a, b) => flat[9 * c + 3 * a + b]);

export const matricesOf = (flat: readonly number[]) =>
  [matrixOf(flat, 0), matrixOf(flat, 1), matrixOf(flat, 2)] as const;

export function reshaped<From, To>(
  { unit, value, error }: Response<From>,
  shape: (from: From) => To,
): Response<To> {
  return { unit, value: value.map((one) => shape(one)), error: error.map((one) => shape(one)) };
}

/** The slots' tensors, each under the name of its response. */
export function responseTensors(
  slots: readonly BandSlot[],
  read: (slot: BandSlot) => Response<number[]>,
): HallTensors {
  return Object.fromEntries(
    slots.map((slot) => [
      slot.observable,
      reshaped<number[], unknown>(read(slot), slot.rank === 2 ? matrixOf : matricesOf),
    ]),
  );
}
