// Lines on standard error that show that long work is alive, in a terminal as in a log file.
import { printable } from '@hall/core';
import type { OutputFlags } from './deliver.js';
import { duration } from './text.js';

/** In ms: the silence before the first status of a stage, and before any other. */
const SILENCE = { first: 2000, later: 15_000 };

export interface StatusLog {
  /** Starts a stage, with a line unless the text is empty. */
  stage(text: string): void;
  line(text: string): void;
  /** Where the work stands. It is shown only after a silence, and again for as long as that lasts. */
  status(text: string): void;
}

export async function withStatusLog<Result>(
  { quiet }: OutputFlags,
  work: (log: StatusLog) => Promise<Result>,
): Promise<Result> {
  let status: string | undefined;
  let [began, shown, isFirst] = [performance.now(), performance.now(), true];
  function line(text: string): void {
    if (text && !quiet) process.stderr.write(`${printable(text)}\n`);
    [shown, isFirst] = [performance.now(), false];
  }
  function stage(text: string): void {
    line(text);
    [status, began, isFirst] = [undefined, shown, true];
  }
  const timer = setInterval(() => {
    if (performance.now() - shown < (isFirst && status ? SILENCE.first : SILENCE.later)) return;
    line(`  ${status ?? 'preparing'} (${duration((performance.now() - began) / 1000)})`);
  }, 250);
  try {
    return await work({ stage, line, status: (text) => void (status = text) });
  } finally {
    clearInterval(timer);
  }
}
