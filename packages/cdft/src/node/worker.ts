// The entry point of a worker thread, which keeps one share of the k-points for a whole run.
import type { BackendInfo } from '@hall/linalg';
import { loadBackend } from '@hall/linalg/node';
import { parentPort, workerData } from 'node:worker_threads';
import { perform, type Task } from '../orbitals/crew.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { type BlockReport, OrbitalShare, type SavedBlock } from '../orbitals/share.js';

export interface Briefing {
  readonly problem: OrbitalProblem;
  readonly blocks: readonly number[];
  readonly backend: BackendInfo;
  /** Shared memory, which the main thread sets to 1. */
  readonly stop: Int32Array;
}

/** Any number of reports come before the end of a task. */
export type Reply = { readonly report: BlockReport } | { readonly result: unknown } | 'stopped';

const { problem, blocks, backend: wanted, stop } = workerData as Briefing;
const backend = loadBackend(wanted.name, { lapack: wanted.lapack ?? false });
if (backend.info.name !== wanted.name)
  throw new Error(`a thread could not load the native kernels: ${backend.info.fallbackReason}`);
const share = new OrbitalShare(problem, blocks, backend);
const reply = (message: Reply) => parentPort!.postMessage(message);

/** A view would take all of the kernels' memory along. */
function replyWithBlock(saved: SavedBlock): void {
  const orbitals = saved.orbitals.slice();
  parentPort!.postMessage({ result: { ...saved, orbitals } } satisfies Reply, [orbitals.buffer]);
}

function pause(report?: BlockReport): void | Promise<void> {
  if (report) reply({ report });
  if (Atomics.load(stop, 0)) return Promise.reject('stopped');
}

parentPort!.on('message', ([task, args]: [Task, unknown[]]) =>
  perform(share, task, args, pause).then(
    (result) => (task === 'save' && result ? replyWithBlock(result) : reply({ result })),
    (error) => (error === 'stopped' ? reply(error) : Promise.reject(error)),
  ),
);
