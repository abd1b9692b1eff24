import { addressLimit } from '@hall/core/node';
import { Worker } from 'node:worker_threads';

/** For the compiled code of a thread, in MiB. V8 would reserve 512. */
export const CODE_RANGE = 64;

export function startThread(module: URL, workerData?: unknown): Worker {
  const resourceLimits = addressLimit() === Infinity ? undefined : { codeRangeSizeMb: CODE_RANGE };
  return new Worker(module, { workerData, execArgv: [], resourceLimits });
}
