import { InputError } from '@hall/core';
import { availableCores, availableMemory } from '@hall/core/node';
import { parseOptions } from '@hall/core/options';
import { loadBackend } from '@hall/linalg/node';
import { startWorker, threadsWithAddresses } from '@hall/runs/node';
import { THREAD_OPTIONS, type ThreadOptions } from '@hall/runs/options';
import { type OrbitalPool, poolOf, type DftRunner, localWorker, type ShardWorker } from '../orbitals/pool.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { OrbitalShard } from '../orbitals/shard.js';
import { sizeOf } from '../setup/size.js';
import type { OrbitalWorker } from './worker.js';

/** Starting a thread pays only if each iteration then gives it this many seconds of work. */
const WORTH_A_THREAD = 0.06;

function threadCount(
  problem: OrbitalProblem,
  { threads, memoryLimit = availableMemory() }: ThreadOptions,
  backend: string,
): number {
  const { sharedBytes, threadBytes, seconds } = sizeOf(problem);
  const fitting = Math.floor((memoryLimit - sharedBytes) / threadBytes);
  if (fitting < 1) {
    const [needed, limit] = [sharedBytes + threadBytes, memoryLimit].map((bytes) =>
      (bytes / 1e9).toPrecision(3),
    );
    throw new InputError(
      `the run needs about ${needed} GB of memory, and there are ${limit} GB`,
      'Use fewer k-points, a lower cutoff or a smaller cell.',
    );
  }
  const useful = Math.min(availableCores(), Math.floor(seconds / WORTH_A_THREAD));
  // With WebAssembly the orbitals lie in the memories of the threads.
  const room = threadsWithAddresses((backend === 'wasm' ? 2 : 1) * sharedBytes, threadBytes, backend);
  return Math.max(1, Math.min(threads ?? useful, fitting, room, problem.blocks.length));
}

/** Spreads the k-points over threads, with the native kernels where they can be had. */
export function threadedRunner(options: ThreadOptions = {}): DftRunner {
  parseOptions(THREAD_OPTIONS, options);
  const backend = loadBackend(options.backend, { threads: options.threads });
  return {
    backend,
    async start(problem, control = {}): Promise<OrbitalPool> {
      const threads = threadCount(problem, options, backend.info.name);
      const all = [...problem.blocks.keys()];
      const edge = (thread: number) => Math.ceil((thread * all.length) / threads);
      const [own, ...others] = Array.from({ length: threads }, (_, thread) =>
        all.slice(edge(thread), edge(thread + 1)),
      );
      const shard = new OrbitalShard(problem, own, backend);
      const stop = new Int32Array(new SharedArrayBuffer(4));
      const halt = () => Atomics.store(stop, 0, 1);
      if (control.signal?.aborted) halt();
      control.signal?.addEventListener('abort', halt);
      // Each thread keeps its orbitals, so a task goes to all and not to the first that is free.
      const workers = others.map(() => startWorker<OrbitalWorker>(new URL('./worker.js', import.meta.url)));
      const remote = workers.map((worker, at): ShardWorker => {
        worker.onReport = control.onBlock;
        const ready = worker.call('init', problem, others[at], backend.info, stop).catch(worker.fail);
        return (task, args) =>
          ready
            .then(() => worker.call('perform', task, args) as Promise<never>)
            .catch((error) => Promise.reject(control.signal?.aborted ? control.signal.reason : error));
      });
      return poolOf(
        [localWorker(shard, control), ...remote],
        (block) => Math.floor((block * threads) / all.length),
        async () => {
          control.signal?.removeEventListener('abort', halt);
          await Promise.all(workers.map((worker) => worker.close()));
        },
      );
    },
  };
}
