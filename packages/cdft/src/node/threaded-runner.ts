import { InputError } from '@hall/core';
import { checkNames, isCount } from '@hall/core/internal';
import { availableCores, availableMemory } from '@hall/core/node';
import { type BackendChoice, loadBackend } from '@hall/linalg/node';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Crew, type DftRunner, perform } from '../orbitals/crew.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { OrbitalShare } from '../orbitals/share.js';
import { checkValue } from '../setup/check-system.js';
import { sizeOf } from '../setup/size.js';
import type { Briefing } from './worker.js';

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
  return Math.max(1, Math.min(threads ?? useful, fitting, problem.blocks.length));
}

/** A pool cannot promise that a task goes to the thread that holds its orbitals, so these are plain workers. */
function startWorker(briefing: Briefing): { worker: Worker; ask(message: unknown): Promise<never> } {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: briefing, execArgv: [] });
  let failure: unknown;
  worker.on('error', (error) => (failure = error));
  return {
    worker,
    async ask(message) {
      if (failure) throw failure;
      worker.postMessage(message);
      return (await once(worker, 'message'))[0] as never;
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
    async start(problem): Promise<Crew> {
      const threads = threadCount(problem, options);
      const all = [...problem.blocks.keys()];
      const edge = (thread: number) => Math.ceil((thread * all.length) / threads);
      const [own, ...others] = Array.from({ length: threads }, (_, thread) =>
        all.slice(edge(thread), edge(thread + 1)),
      );
      const share = new OrbitalShare(problem, own, backend);
      const workers = others.map((blocks) => startWorker({ problem, blocks, backend: backend.info }));
      return {
        threads,
        async ask(task, ...args) {
          const answers = workers.map(({ ask }) => ask([task, args]));
          return Promise.all([(async () => perform(share, task, args))(), ...answers]);
        },
        close: async () => void (await Promise.all(workers.map(({ worker }) => worker.terminate()))),
      };
    },
  };
}
