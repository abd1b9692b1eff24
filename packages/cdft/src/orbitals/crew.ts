// The threads of a run. Each keeps the orbitals of a run of consecutive blocks.
import { type Backend, wasmBackend } from '@hall/linalg';
import type { OrbitalProblem } from './problem.js';
import { OrbitalShare } from './share.js';

export type Task = keyof OrbitalShare;

export interface Crew {
  readonly threads: number;
  /** Calls a method on every share, and gives the results in the order of the blocks. */
  ask<Name extends Task>(
    task: Name,
    ...args: Parameters<OrbitalShare[Name]>
  ): Promise<ReturnType<OrbitalShare[Name]>[]>;
  close(): Promise<void>;
}

/** Where the k-points run. `threadedRunner` of `@hall/cdft/node` has all cores and the native kernels. */
export interface DftRunner {
  readonly backend: Backend;
  /** For hall's own use; not part of the stable interface. */
  start(problem: OrbitalProblem): Promise<Crew>;
}

export function perform(share: OrbitalShare, task: Task, args: readonly unknown[]): never {
  return (share[task] as (...given: readonly unknown[]) => never)(...args);
}

/** On the calling thread. */
export function localRunner({ backend = wasmBackend }: { readonly backend?: Backend } = {}): DftRunner {
  return {
    backend,
    async start(problem) {
      const share = new OrbitalShare(problem, [...problem.blocks.keys()], backend);
      return {
        threads: 1,
        ask: async (task, ...args) => [perform(share, task, args)],
        close: async () => {},
      };
    },
  };
}
