// The entry point of a worker thread.
import type { BackendInfo } from '@hall/linalg';
import { loadBackend } from '@hall/linalg/node';
import { kTransferable, kValue, Tinypool } from 'tinypool';
import type { Integrand } from '../integrand.js';
import { sumBlock, type Block } from '../block.js';

export interface Briefing {
  readonly module: string;
  readonly setup: unknown;
  readonly backend: BackendInfo;
  /** The threads that have yet to be briefed. */
  readonly waiting: Int32Array;
}

let integrand: Integrand;

export async function brief({ module, setup, backend: wanted, waiting }: Briefing): Promise<void> {
  const backend = loadBackend(wanted.name, { lapack: wanted.lapack ?? false });
  if (backend.info.name !== wanted.name) {
    throw new Error(`a thread could not load the native kernels: ${backend.info.fallbackReason}`);
  }
  integrand = (await import(module)).createIntegrand(setup, backend);
  // Staying busy until all are briefed makes the pool give each briefing to another thread.
  Atomics.sub(waiting, 0, 1);
  Atomics.notify(waiting, 0);
  for (let left; (left = Atomics.load(waiting, 0)) > 0;) Atomics.wait(waiting, 0, left);
}

/** The sums move to the main thread without a copy. */
export function sum(block: Block): unknown {
  const result = sumBlock(integrand, block);
  return Tinypool.move({ [kTransferable]: [result.sums.buffer], [kValue]: result });
}
