import type { Progress, TaskControl } from '@hall/core';
import type { OutputFlags } from './deliver.js';
import { duration } from './text.js';

const BAR_WIDTH = 24;

/** A terminal redraws one line; a log gets a new line now and then. Times are in seconds. */
const PACE = { terminal: { first: 0.2, every: 0.1 }, log: { first: 1, every: 15 } };

interface ProgressBar {
  readonly update: (progress: Progress) => void;
  readonly clear: () => void;
}

/** Draws on standard error, with the time left at the pace so far. */
function progressBar(): ProgressBar {
  const { stderr } = process;
  const pace = stderr.isTTY ? PACE.terminal : PACE.log;
  const eraseLine = '\r\x1b[K';
  /** The pace counts from the first progress, which holds all that a run folder had. */
  let start: { time: number; done: number } | undefined;
  let nextDraw = pace.first;
  return {
    update({ done, total }) {
      // A calculation of several sums starts anew with each.
      if (start && done < start.done) [start, nextDraw] = [undefined, pace.first];
      if (done === 0) return;
      start ??= { time: performance.now(), done };
      const elapsed = (performance.now() - start.time) / 1000;
      if (elapsed < nextDraw || done <= start.done) return;
      nextDraw = elapsed + pace.every;
      const bar = '#'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '-');
      const left = duration((elapsed * (total - done)) / (done - start.done));
      const line = `[${bar}] ${Math.floor((100 * done) / total)}% of ${total.toLocaleString('en')} points, ${left} left`;
      stderr.write(stderr.isTTY ? eraseLine + line : `${line}\n`);
    },
    clear() {
      if (stderr.isTTY) stderr.write(eraseLine);
    },
  };
}

export function withProgress<Result>(
  { quiet }: OutputFlags,
  work: (onProgress: TaskControl['onProgress']) => Promise<Result>,
): Promise<Result> {
  const bar = quiet ? undefined : progressBar();
  return work(bar?.update).finally(bar?.clear);
}
