// Shares the blocks of a zone sum among Web Workers. The sum adds them in a fixed order, so their number changes no bit.
import { InputError } from '@hall/core';
import { RemoteWorker } from '@hall/runs';
import { localRunner, sumOnWorkers, threadsThatFit, type ZoneRunner } from '@hall/zone';
import { MEMORY, MOST_WORKERS } from './limits.js';
import type { Tell } from './messages.js';
import { WORKER_FAILED } from './start-worker.js';

type Backend = ZoneRunner['backend'];

/** What a worker takes before it holds any matrix. */
const WORKER_BYTES = 30e6;

/** Starting a worker pays only if it then gets this much of the task's cost, in µs. */
const WORTH_A_WORKER = 1.5e5;

/** The page starts the workers, since Firefox can hang when one worker starts another. */
function startWorkers<Methods>(count: number, tell: Tell): RemoteWorker<Methods>[] {
  const channels = Array.from({ length: count }, () => new MessageChannel());
  tell({ workers: channels.map(({ port2 }) => port2) });
  return channels.map(({ port1: port }) => {
    const worker = new RemoteWorker<Methods>(
      (message) => port.postMessage(message),
      () => (port.close(), tell({ workers: [] })),
    );
    port.onmessage = ({ data }) => worker.receive(data);
    port.onmessageerror = () => worker.fail(new Error(WORKER_FAILED));
    return worker;
  });
}

/** The symmetry of a large cell takes minutes, and an unknown number of diagonalisations. They are counted. */
function counting(backend: Backend, tell: Tell): Backend {
  let diagonalised = 0;
  const onDiagonalised = () => tell({ diagonalised: ++diagonalised });
  return { ...backend, createWorkspace: () => Object.assign(backend.createWorkspace(), { onDiagonalised }) };
}

/** By default as many workers as there are cores and work for. Fewer run where memory is short. */
export function workerRunner(wanted: number | undefined, tell: Tell): ZoneRunner {
  if (wanted !== undefined && !(wanted >= 1 && wanted <= MOST_WORKERS))
    throw new InputError(`${wanted} is not a number of workers`, `Give 1 to ${MOST_WORKERS} (--threads).`);
  const local = localRunner({ memoryLimit: MEMORY.sum });
  return {
    ...local,
    backend: counting(local.backend, tell),
    start(task, expectedPoints) {
      const { cost, bytes } = task;
      threadsThatFit(task, MEMORY.sum);
      tell({ isSumming: true });
      // Memory can be shared only under special headers, so each worker has its own copy of the model.
      const fitting = (MEMORY.sum - bytes.shared) / (bytes.shared + bytes.perThread + WORKER_BYTES);
      const useful = Math.min(
        navigator.hardwareConcurrency || 1,
        MOST_WORKERS,
        (expectedPoints * cost) / WORTH_A_WORKER,
      );
      const threads = Math.floor(Math.min(wanted ?? useful, fitting));
      return threads > 1
        ? sumOnWorkers(startWorkers(threads, tell), task, local.backend.info)
        : local.start(task, expectedPoints);
    },
  };
}
