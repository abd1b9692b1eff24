import { InputError } from '@hall/core';
import { checkNames, isCount } from '@hall/core/internal';
import { threadLimits, threadsWithAddresses } from '@hall/core/internal/process';
import { availableCores, availableMemory } from '@hall/core/node';
import { type BackendChoice, loadBackend } from '@hall/linalg/node';
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import {
  type Crew,
  type CrewControl,
  crewOf,
  type DftRunner,
  localMember,
  type Member,
} from '../orbitals/crew.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { OrbitalShare } from '../orbitals/share.js';
import { checkValue } from '../setup/check-system.js';
import { sizeOf } from '../setup/size.js';
import type { Briefing, Reply } from './worker.js';

/** Starting a thread pays only if each iteration then gives it this many seconds of work. */
const WORTH_A_THREAD = 0.06;

export interface ThreadOptions {
  /** By default as many as there are cores and work for. Fewer run where k-points or memory are short. */
  readonly threads?: number;
  readonly backend?: BackendChoice;
  /** In bytes; by default that of the machine, container or job. */
  readonly memoryLimit?: number;
}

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

/** A pool cannot promise that a task goes to the thread that holds its orbitals, so these are plain workers. */
function startWorker(
  briefing: Briefing,
  { signal, onBlock }: CrewControl,
): { worker: Worker; member: Member } {
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: briefing,
    execArgv: [],
    resourceLimits: threadLimits(),
  });
  let failure: unknown;
  worker.on('error', (error) => (failure = error));
  return {
    worker,
    async member(task, args) {
      if (failure) throw failure;
      worker.postMessage([task, args]);
      for await (const [reply] of on(worker, 'message') as AsyncIterable<[Reply]>) {
        if (reply === 'stopped') break;
        if ('result' in reply) return reply.result as never;
        await onBlock?.(reply.report);
      }
      throw signal!.reason;
    },
  };
}

/** Spreads the k-points over threads, with the native kernels where they can be had. */
export function threadedRunner(options: ThreadOptions = {}): DftRunner {
  checkNames(options, ['threads', 'backend', 'memoryLimit']);
  checkValue('the number of threads', options.threads, isCount, 'Give a positive whole number.');
  const backend = loadBackend(options.backend, { threads: options.threads });
  return {
    backend,
    async start(problem, control = {}): Promise<Crew> {
      const threads = threadCount(problem, options, backend.info.name);
      const all = [...problem.blocks.keys()];
      const edge = (thread: number) => Math.ceil((thread * all.length) / threads);
      const [own, ...others] = Array.from({ length: threads }, (_, thread) =>
        all.slice(edge(thread), edge(thread + 1)),
      );
      const share = new OrbitalShare(problem, own, backend);
      const stop = new Int32Array(new SharedArrayBuffer(4));
      const halt = () => Atomics.store(stop, 0, 1);
      if (control.signal?.aborted) halt();
      control.signal?.addEventListener('abort', halt);
      const workers = others.map((blocks) =>
        startWorker({ problem, blocks, backend: backend.info, stop }, control),
      );
      return crewOf(
        [localMember(share, control), ...workers.map(({ member }) => member)],
        (block) => Math.floor((block * threads) / all.length),
        async () => {
          control.signal?.removeEventListener('abort', halt);
          await Promise.all(workers.map(({ worker }) => worker.terminate()));
        },
      );
    },
  };
}
