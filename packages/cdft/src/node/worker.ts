// The entry point of a worker thread, which keeps one share of the k-points for a whole run.
import type { BackendInfo } from '@hall/linalg';
import { loadBackend } from '@hall/linalg/node';
import { parentPort, workerData } from 'node:worker_threads';
import { perform, type Task } from '../orbitals/crew.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import { OrbitalShare } from '../orbitals/share.js';

export interface Briefing {
  readonly problem: OrbitalProblem;
  readonly blocks: readonly number[];
  readonly backend: BackendInfo;
}

const { problem, blocks, backend: wanted } = workerData as Briefing;
const backend = loadBackend(wanted.name, { lapack: wanted.lapack ?? false });
if (backend.info.name !== wanted.name)
  throw new Error(`a thread could not load the native kernels: ${backend.info.fallbackReason}`);
const share = new OrbitalShare(problem, blocks, backend);
parentPort!.on('message', ([task, args]: [Task, unknown[]]) =>
  parentPort!.postMessage(perform(share, task, args)),
);
