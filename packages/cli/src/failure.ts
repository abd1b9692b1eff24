import { setTimeout as sleep } from 'node:timers/promises';
import { STOP_SIGNALS } from './signals.js';

/** Work that ended without an answer, through no fault of the program. The message is all that is shown. */
export class Failure extends Error {
  override readonly name = 'Failure';
}

/** One for the process, so that a signal which comes too late for one stage stops the next. */
const controller = new AbortController();

function stop(name: string): void {
  process.off('SIGINT', stop);
  controller.abort(new Failure(`the run was stopped by ${name}.`));
}

/**
 * The first signal asks the work to stop, with a `Failure` as the reason. Launchers and limits repeat theirs while
 * it saves, so only a second SIGINT ends the process.
 */
export async function stoppable<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const { signal } = controller;
  let isSaving = false;
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    const result = await work(signal);
    // A signal that came during the last step is heard only when the event loop turns.
    await sleep(1);
    return result;
  } catch (error) {
    isSaving = signal.aborted;
    throw error;
  } finally {
    if (!isSaving) for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
