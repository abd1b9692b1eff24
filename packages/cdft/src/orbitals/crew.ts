// The threads of a run. Each keeps the orbitals of a run of consecutive blocks.
import { pacer } from '@hall/core/internal';
import { type Backend, wasmBackend } from '@hall/linalg';
import type { OrbitalProblem } from './problem.js';
import { type BlockReport, OrbitalShare, type SavedBlock } from './share.js';
import type { Steps } from './steps.js';

export type Task = keyof OrbitalShare;

type Answer<Name extends Task> =
  ReturnType<OrbitalShare[Name]> extends Steps<infer Result, unknown> ? Result : never;

export interface Crew {
  readonly threads: number;
  /**
   * Calls a method on every share, and gives the results in the order of the blocks. After an abort it rejects
   * once all shares have stopped, and their blocks can still be saved.
   */
  ask<Name extends Task>(task: Name, ...args: Parameters<OrbitalShare[Name]>): Promise<Answer<Name>[]>;
  save(block: number): Promise<SavedBlock | undefined>;
  load(block: number, saved: SavedBlock): Promise<void>;
  close(): Promise<void>;
}

export interface CrewControl {
  readonly signal?: AbortSignal;
  /** `ask` waits for it. */
  readonly onBlock?: (report: BlockReport) => void | Promise<void>;
}

/** Where the k-points run. `threadedRunner` of `@hall/cdft/node` has all cores and the native kernels. */
export interface DftRunner {
  readonly backend: Backend;
  /** For hall's own use; not part of the stable interface. */
  start(problem: OrbitalProblem, control?: CrewControl): Promise<Crew>;
}

/** Does a task of a share. `pause` comes between its steps, and ends it by rejecting. */
export async function perform(
  share: OrbitalShare,
  task: Task,
  args: readonly unknown[],
  pause: (report?: BlockReport) => void | Promise<void>,
): Promise<never> {
  const steps = (share[task] as (...given: readonly unknown[]) => Steps<unknown, BlockReport>)(...args);
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value as never;
      await pause(step.value);
    }
  } finally {
    steps.return(undefined);
  }
}

/** Gives the results of one thread's tasks. */
export type Member = (task: Task, args: readonly unknown[]) => Promise<never>;

/** A share on the calling thread, whose event loop keeps turning. */
export function localMember(share: OrbitalShare, { signal, onBlock }: CrewControl): Member {
  const pause = pacer(signal);
  return (task, args) =>
    perform(share, task, args, async (report) => {
      if (report) await onBlock?.(report);
      await pause();
    });
}

/** `ownerOf` gives the member that has a block. The first member is asked last, since it may hold up this thread. */
export function crewOf(
  members: readonly Member[],
  ownerOf: (block: number) => number,
  close: Crew['close'],
): Crew {
  return {
    threads: members.length,
    async ask(task, ...args) {
      const answers = members
        .toReversed()
        .map((member) => member(task, args))
        .reverse();
      await Promise.allSettled(answers);
      return Promise.all(answers);
    },
    save: (block) => members[ownerOf(block)]('save', [block]),
    load: (block, saved) => members[ownerOf(block)]('load', [block, saved]),
    close,
  };
}

/** On the calling thread. */
export function localRunner({ backend = wasmBackend }: { readonly backend?: Backend } = {}): DftRunner {
  return {
    backend,
    async start(problem, control = {}) {
      const share = new OrbitalShare(problem, [...problem.blocks.keys()], backend);
      return crewOf(
        [localMember(share, control)],
        () => 0,
        async () => {},
      );
    },
  };
}
