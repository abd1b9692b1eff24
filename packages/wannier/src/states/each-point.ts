// A pass over the k-points of states, which reports, hears an abort, and keeps what each point has cost.
import { pacer, type PointStore } from '@hall/core';
import { option } from '@hall/core/options';
import { ComplexMatrix } from '@hall/linalg';
import { z } from 'zod';
import { WANNIER_OPTIONS } from '../construct/options.js';
import type { StateReader } from './reader.js';

export const PASS_OPTIONS = WANNIER_OPTIONS.extend({
  keep: option.any<PointStore>(
    'gets the matrices of each finished k-point, for a call with the same states and inputs',
  ),
});

export type PassOptions = z.input<typeof PASS_OPTIONS>;

interface Pass {
  readonly name: string;
  /** All that the matrices depend on besides the states. */
  readonly inputs: unknown;
  /** By default the whole mesh. */
  readonly points?: readonly number[];
  compute(point: number, pause: () => Promise<void>): Promise<ComplexMatrix[]>;
  use(point: number, matrices: ComplexMatrix[], pause: () => Promise<void>): void | Promise<void>;
}

/** Stands for many numbers among the inputs of a pass. */
export const checksum = (numbers: Float64Array): number =>
  numbers.reduce((sum, value, at) => sum + value * (1 + (at % 97)), 0);

export async function eachPoint(
  reader: StateReader,
  { name, inputs, points = [...reader.mesh.kPoints.keys()], compute, use }: Pass,
  { keep, signal, onProgress }: PassOptions,
): Promise<void> {
  const { lattice, atoms, spin, energies } = reader.states;
  const { kPoints } = reader.mesh;
  // Two runs may have the same energies, but then not the same phases.
  const phases = (await reader.start()).matrix.data.slice(0, 64);
  const records = keep?.(
    JSON.stringify([lattice, atoms, spin, energies, kPoints, reader.bands, phases, inputs]),
  );
  const pause = pacer(signal);
  for (const [index, point] of points.entries()) {
    const record = `${name}-${point + 1}`;
    const kept = await records?.get<ComplexMatrix[]>(record);
    const matrices =
      kept?.map(({ rows, columns, data }) => new ComplexMatrix(rows, columns, data)) ??
      (await compute(point, pause));
    if (!kept) await records?.put(record, matrices);
    await use(point, matrices, pause);
    onProgress?.({ done: index + 1, total: points.length });
    await pause();
  }
}
