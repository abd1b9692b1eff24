// A pass over the k-points of states, which reports, hears an abort, and keeps what each point has cost.
import type { PointStore } from '@hall/core';
import { pacer } from '@hall/core/internal';
import { ComplexMatrix } from '@hall/linalg';
import type { WannierOptions } from '../construct/types.js';
import type { StateReader } from './reader.js';

export interface PassOptions extends WannierOptions {
  /** Gets the matrices of each k-point as it is finished. A call with the same states and inputs takes them from there. */
  readonly keep?: PointStore;
}

interface Pass {
  readonly name: string;
  /** All that the matrices depend on besides the states. */
  readonly inputs: unknown;
  compute(point: number, pause: () => Promise<void>): Promise<ComplexMatrix[]>;
  use(point: number, matrices: ComplexMatrix[]): void;
}

export async function eachPoint(
  reader: StateReader,
  { name, inputs, compute, use }: Pass,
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
  for (const point of kPoints.keys()) {
    const record = `${name}-${point + 1}`;
    const kept = await records?.get<ComplexMatrix[]>(record);
    const matrices =
      kept?.map(({ rows, columns, data }) => new ComplexMatrix(rows, columns, data)) ??
      (await compute(point, pause));
    if (!kept) await records?.put(record, matrices);
    use(point, matrices);
    onProgress?.({ done: point + 1, total: kPoints.length });
    await pause();
  }
}
