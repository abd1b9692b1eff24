import { InputError } from '@hall/core';
import { availableCores, availableMemory } from '@hall/core/node';
import { optionsFor, parseOptions } from '@hall/core/options';
import { loadBackend } from '@hall/linalg/node';
import { RunFolder, startWorker, threadsWithAddresses } from '@hall/runs/node';
import { THREAD_OPTIONS, type ThreadOptions } from '@hall/runs/options';
import { DEAR_POINT } from '../block.js';
import { localRunner, threadsThatFit, type ZoneRunner } from '../runner.js';
import { sumOnWorkers } from '../workers.js';
import { type RunOptions, SumsFolder } from './folder/sums-folder.js';

/** What a worker thread takes before it holds any matrix. */
export const THREAD_BYTES = 50e6;

/** Starting a thread pays only if it then gets this much work, in µs. */
const WORTH_A_THREAD = 3e5;

/** Sums on worker threads, with the native kernels where they can be had. */
export function threadedRunner(options: ThreadOptions & RunOptions = {}): ZoneRunner {
  const { threads: wanted, memoryLimit = availableMemory() } = parseOptions(
    THREAD_OPTIONS,
    optionsFor(THREAD_OPTIONS, options),
  );
  const { runDir, role, settings } = options;
  if (runDir === undefined && role && role.kind !== 'alone')
    throw new InputError('processes can share a sum only in a folder', 'Give one (`runDir`).');
  const backend = loadBackend(options.backend, { threads: wanted });
  const store =
    runDir === undefined ? undefined : new SumsFolder(new RunFolder(runDir, role), backend.info, settings);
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
      const module = new URL('./worker.js', import.meta.url);
      return sumOnWorkers(
        Array.from({ length: threads }, () => startWorker(module)),
        task,
        backend.info,
      );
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
