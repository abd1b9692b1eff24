import type { PointStore } from '@hall/core';
import type { DftState } from '../types.js';

/** Keeps what a scan has finished. `scanFolder` of `@hall/cdft/node` is one. */
export interface ScanStore {
  /**
   * `inputs` is JSON that decides the results of so many `points`. A store that holds those of other inputs must
   * refuse. `finished` has no entry for a point that is not, and the first of those goes on from `state`.
   */
  open(
    inputs: string,
    points?: number,
  ): Promise<{ readonly finished: readonly unknown[]; readonly state?: DftState }>;
  /** Unless the store shares them out, points finish in order. `record` is plain data. */
  savePoint(index: number, record: unknown): Promise<void>;
  /** `unfinished` is the point that can go on from the state. */
  saveState(state: DftState, unfinished?: number): Promise<void>;
  /** The state that was saved for an unfinished point, in a store that keeps one for each. */
  stateOf?(point: number): Promise<DftState | undefined>;
  /** Keeps the k-points of a point's run, if that is stopped. */
  kPointsOf?(point: number): PointStore;
  /** Has this process `solve` its share of the points, and gives those that all have finished. */
  share?(solve: (point: number) => Promise<void>, signal?: AbortSignal): Promise<readonly unknown[]>;
}
