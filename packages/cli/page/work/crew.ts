// Shares the blocks of a zone sum among Web Workers. The sum adds them in a fixed order, so their number changes no bit.
import { InputError } from '@hall/core';
import { localRunner, threadsThatFit, type ZoneRunner, type ZoneTask } from '@hall/zone';
import { MEMORY, MOST_WORKERS } from './limits.js';
import type { Tell } from './messages.js';
import { WORKER_FAILED } from './start-worker.js';

export type Crew = Awaited<ReturnType<ZoneRunner['start']>>;
export type Block = Parameters<Crew['sum']>[0];
type Backend = ZoneRunner['backend'];
type BlockResult = Awaited<ReturnType<Crew['sum']>>;

export interface Briefing {
  readonly task: Pick<ZoneTask, 'module' | 'components' | 'cost' | 'bytes'>;
  readonly setup: unknown;
}

export type Reply = { readonly result?: BlockResult } | { readonly error: unknown };

/** What a worker takes before it holds any matrix. */
const WORKER_BYTES = 30e6;

/** Starting a worker pays only if it then gets this much of the task's cost, in µs. */
const WORTH_A_WORKER = 1.5e5;

/** Symmetry empties most blocks, so a worker must be able to run this many ahead of a full one. */
const AHEAD = 8;

function ask(worker: MessagePort, message: Briefing | Block): Promise<BlockResult | undefined> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      'error' in data ? reject(data.error) : resolve(data.result);
    worker.onmessageerror = () => reject(new Error(WORKER_FAILED));
    worker.postMessage(message);
  });
}

/** The page starts the workers, since Firefox can hang when one worker starts another. */
async function startCrew(threads: number, briefing: Briefing, tell: Tell): Promise<Crew> {
  const channels = Array.from({ length: threads }, () => new MessageChannel());
  tell({ crew: channels.map(({ port2 }) => port2) });
  const workers = channels.map(({ port1 }) => port1);
  const idle = [...workers];
  const waiting: ((worker: MessagePort) => void)[] = [];
  async function close(): Promise<void> {
    for (const worker of workers) worker.close();
    tell({ crew: [] });
  }
  async function sum(block: Block): Promise<BlockResult> {
    const worker = idle.pop() ?? (await new Promise<MessagePort>((take) => waiting.push(take)));
    const result = await ask(worker, block);
    const next = waiting.shift();
    if (next) next(worker);
    else idle.push(worker);
    return result!;
  }
  try {
    await Promise.all(workers.map((worker) => ask(worker, briefing)));
  } catch (error) {
    await close();
    throw error;
  }
  return { threads, window: AHEAD * threads, sum, close };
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
      const { module, components, cost, bytes } = task;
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
        ? startCrew(threads, { task: { module, components, cost, bytes }, setup: task.prepare() }, tell)
        : local.start(task, expectedPoints);
    },
  };
}
