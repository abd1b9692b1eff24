import type { PointStore } from '@hall/core';
import { option, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import type { DftRunner } from './orbitals/pool.js';

export const DFT_CONTROL = z.strictObject({
  runner: option.any<DftRunner>(
    'where the k-points run (default: the calling thread, with the WebAssembly kernels)',
  ),
  signal: TASK_CONTROL.signal,
});

export type DftControl = z.input<typeof DFT_CONTROL>;

/** For a call that counts its k-points, and can go on from the finished ones. */
export const POINT_CONTROL = DFT_CONTROL.extend({
  keep: option.any<PointStore>(
    'gets the finished k-points, from which a call with the same inputs goes on to the same result',
  ),
  onProgress: TASK_CONTROL.onProgress,
});
