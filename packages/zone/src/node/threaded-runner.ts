import { InputError } from '@hall/core';
import { availableMemory } from '@hall/core/node';
import { loadBackend, type BackendChoice } from '@hall/linalg/node';
import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { localRunner, threadsThatFit, type Crew, type ZoneRunner } from '../runner.js';
import type { Briefing } from './worker.js';

const MAX_THREADS = 1024;

/** What a worker thread takes before it holds any matrix. */
const THREAD_BYTES = 50e6;

/** Starting a thread pays only if it then gets this much work, in µs. */
const WORTH_A_THREAD = 3e5;

export interface ThreadOptions {
  /** By default as many as there are cores and work for. Fewer run where memory is short. */
  readonly threads?: number;
  readonly backend?: BackendChoice;
  /** In bytes; by default that of the machine, container or job. */
  readonly memoryLimit?: number;
}

async function startThreads(threads: number, briefing: Omit<Briefing, 'waiting'>): Promise<Crew> {
  const pool = new Tinypool({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    execArgv: [],
  });
  const waiting = new Int32Array(new SharedArrayBuffer(4)).fill(threads);
  try {
    await Promise.all(
      Array.from({ length: threads }, () => pool.run({ ...briefing, waiting }, { name: 'brief' })),
    );
  } catch (error) {
    await pool.destroy();
    throw error;
  }
  return { threads, sum: (block) => pool.run(block, { name: 'sum' }), close: () => pool.destroy() };
}

/** Sums on worker threads, with the native kernels where they can be had. */
export function threadedRunner(options: ThreadOptions = {}): ZoneRunner {
  const { threads: wanted, memoryLimit = availableMemory() } = options;
  if (wanted !== undefined && !(Number.isInteger(wanted) && wanted >= 1 && wanted <= MAX_THREADS)) {
    throw new InputError(
      `${wanted} is not a number of threads`,
      `Give a whole number from 1 to ${MAX_THREADS}.`,
    );
  }
  const backend = loadBackend(options.backend);
  return {
    backend,
    memoryLimit,
    async start(task, expectedPoints) {
      const bytes = { ...task.bytes, perThread: task.bytes.perThread + THREAD_BYTES };
      const useful = Math.min(
        availableParallelism(),
        Math.floor((expectedPoints * task.cost) / WORTH_A_THREAD),
      );
      const threads = Math.min(wanted ?? useful, threadsThatFit({ bytes }, memoryLimit));
      if (threads <= 1) return localRunner({ backend, memoryLimit }).start(task, expectedPoints);
      return startThreads(threads, { module: task.module, setup: task.prepare(), backend: backend.info });
    },
  };
}
