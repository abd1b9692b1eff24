// Memory and time, for work that runs on the calling thread.
import { InputError, type BlochModel, type TaskControl } from '@hall/core';
import { LARGEST_LANE_ORDER, tableBytes, type Channel } from '@hall/linalg/kernels';
import type { ZoneRunner } from '@hall/zone';
import type { Request } from '../request.js';
import { EIGENSOLVER_MATRICES } from '../task.js';
import type { KernelSettings } from './types.js';

/** How long the thread works before timers, signals and the user's interface get a turn, in ms. */
const TURN = 100;

export function lanesFor({ backend }: ZoneRunner, order: number): number {
  return order <= LARGEST_LANE_ORDER ? backend.info.lanes : 1;
}

/** The bytes of the channels' table and matrices, the eigensolver, and `matrices` more. */
export function kernelBytes(
  order: number,
  lanes: number,
  channels: readonly Channel[],
  matrices: number,
): number {
  const { shared, perThread } = tableBytes(order, channels, lanes);
  return shared + perThread + 16 * order ** 2 * lanes * (channels.length + matrices + EIGENSOLVER_MATRICES);
}

export function checkMemory(bytes: number, { memoryLimit }: ZoneRunner): void {
  if (bytes <= memoryLimit) return;
  const gigabytes = (count: number) => `${(count / 1e9).toPrecision(3)} GB`;
  throw new InputError(
    `this needs ${gigabytes(bytes)} of memory, and ${gigabytes(memoryLimit)} is available`,
    'Use a machine with more memory, a smaller model, a coarser mesh or fewer bands.',
  );
}

export function kernelSettings(model: BlochModel, request: Request, runner: ZoneRunner): KernelSettings {
  const { name: backend, lanes, lapack } = runner.backend.info;
  return {
    model: model.name,
    orbitals: model.centres.length,
    spinDegeneracy: model.spinDegeneracy,
    degeneracy: { unit: 'eV', value: request.degeneracy },
    sheet: request.normalAxis !== undefined,
    backend,
    lanes,
    lapack,
  };
}

/** Counts k-points, reports them, and heeds the signal. Use it as `if (pace.count(n)) await pace.pause()`. */
export class Pace {
  private done = 0;
  private readonly start = performance.now();
  private lastPause = this.start;

  constructor(
    private readonly control: TaskControl,
    private total: number,
  ) {
    this.report();
  }

  /** At least `points` more are to come. */
  expect(points: number): void {
    this.total = Math.max(this.total, this.done + points);
  }

  /** Returns whether a pause is due. */
  count(points: number): boolean {
    this.done += points;
    return performance.now() - this.lastPause > TURN;
  }

  async pause(): Promise<void> {
    await new Promise((resume) => setTimeout(resume));
    this.report();
    this.lastPause = performance.now();
  }

  finish(): { kPoints: number; seconds: number } {
    this.total = this.done;
    this.report();
    return { kPoints: this.done, seconds: (performance.now() - this.start) / 1000 };
  }

  private report(): void {
    this.control.onProgress?.({ done: this.done, total: Math.max(this.total, this.done) });
    this.control.signal?.throwIfAborted();
  }
}
