import { InputError } from '@hall/core';
import { threadLimits, threadsWithAddresses } from '@hall/core/internal/process';
import { availableCores, availableMemory } from '@hall/core/node';
import { loadBackend, type BackendChoice } from '@hall/linalg/node';
import { Tinypool } from 'tinypool';
import { DEAR_POINT } from '../block.js';
import { GROUPS } from '../integrand.js';
import { localRunner, threadsThatFit, type Crew, type ZoneRunner } from '../runner.js';
import { RunFolder, type RunOptions } from './folder/run-folder.js';
import type { Briefing } from './worker.js';

const MAX_THREADS = 1024;

/** What a worker thread takes before it holds any matrix. */
export const THREAD_BYTES = 50e6;

/** What the finished blocks of one thread may take of that while they wait their turn. */
const WAITING_BYTES = 8e6;

/** Starting a thread pays only if it then gets this much work, in µs. */
const WORTH_A_THREAD = 3e5;

export interface ThreadOptions {
  /** By default as many as there are cores and work for. Fewer run where memory is short. */
  readonly threads?: number;
  readonly backend?: BackendChoice;
  /** In bytes; by default that of the machine, container or job. */
  readonly memoryLimit?: number;
}

async function startThreads(
  threads: number,
  window: number,
  briefing: Omit<Briefing, 'waiting'>,
): Promise<Crew> {
  const pool = new Tinypool({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    execArgv: [],
    resourceLimits: threadLimits(),
  });
  // The pool does not notice a thread that ends without an error, and would wait for its block for ever.
  for (const thread of pool.threads) {
    const fail = () =>
      pool.threads.includes(thread) && thread.emit('error', new Error('a worker thread has died'));
    thread.once('exit', fail);
  }
  // If an idle thread fails, so does the next block of the thread that replaces it.
  pool.on('error', () => {});
  const waiting = new Int32Array(new SharedArrayBuffer(4)).fill(threads);
  try {
    await Promise.all(
      Array.from({ length: threads }, () => pool.run({ ...briefing, waiting }, { name: 'brief' })),
    );
  } catch (error) {
    await pool.destroy();
    throw error;
  }
  return { threads, window, sum: (block) => pool.run(block, { name: 'sum' }), close: () => pool.destroy() };
}

/** Sums on worker threads, with the native kernels where they can be had. */
export function threadedRunner(options: ThreadOptions & RunOptions = {}): ZoneRunner {
  const { threads: wanted, memoryLimit = availableMemory(), runDir, role, settings } = options;
  if (runDir === undefined && role && role.kind !== 'alone')
    throw new InputError('processes can share a sum only in a folder', 'Give one (--run-dir).');
  if (wanted !== undefined && !(Number.isInteger(wanted) && wanted >= 1 && wanted <= MAX_THREADS)) {
    throw new InputError(
      `${wanted} is not a number of threads`,
      `Give a whole number from 1 to ${MAX_THREADS}.`,
    );
  }
  const backend = loadBackend(options.backend, { threads: wanted });
  const store = runDir === undefined ? undefined : new RunFolder(runDir, backend.info, role, settings);
  return {
    backend,
    memoryLimit,
    store,
    async start(task, expectedPoints) {
      const bytes = { ...task.bytes, perThread: task.bytes.perThread + THREAD_BYTES };
      const useful = Math.min(availableCores(), Math.floor((expectedPoints * task.cost) / WORTH_A_THREAD));
      threadsThatFit({ bytes }, memoryLimit);
      // The process's own limit also has to hold what it has loaded already.
      const held = options.memoryLimit === undefined ? process.memoryUsage.rss() : 0;
      const fitting = Math.floor((memoryLimit - held - bytes.shared) / bytes.perThread);
      const room = threadsWithAddresses(bytes.shared, task.bytes.perThread, backend.info.name);
      const threads = Math.max(1, Math.min(wanted ?? useful, fitting, room));
      // A signal to save and stop could not be heard during a dear point.
      const mustListen = store && task.cost >= DEAR_POINT && room > 0;
      if (threads === 1 && !mustListen)
        return localRunner({ backend, memoryLimit }).start(task, expectedPoints);
      // Symmetry empties most blocks, so a thread must be able to run well ahead of a full one.
      const ahead = Math.min(Math.max(Math.floor(WAITING_BYTES / (8 * GROUPS * task.components)), 4), 32);
      return startThreads(threads, ahead * threads, {
        module: task.module,
        setup: task.prepare(),
        backend: backend.info,
      });
    },
  };
}

/** Replaces the options of a runner by that runner. */
export function withRunner<Options extends ThreadOptions & RunOptions>(
  options: Options | undefined,
): Omit<Options, keyof (ThreadOptions & RunOptions)> & { runner: ZoneRunner } {
  const { threads, backend, memoryLimit, runDir, role, settings, ...rest } = options ?? ({} as Options);
  return { ...rest, runner: threadedRunner({ threads, backend, memoryLimit, runDir, role, settings }) };
}
