// Lines on standard error that show that long work is alive, in a terminal as in a log file.
import type { OutputFlags } from './deliver.js';
import { duration, printable } from './text.js';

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
  let [status, began, timer] = ['', 0, undefined as NodeJS.Timeout | undefined];
  function write(text: string, silence = SILENCE.later): void {
    if (quiet) return;
    if (text) process.stderr.write(`${printable(text)}\n`);
    clearTimeout(timer);
    timer = setTimeout(() => write(`  ${status} (${duration((performance.now() - began) / 1000)})`), silence);
  }
  function stage(text: string): void {
    [status, began] = ['preparing', performance.now()];
    write(text, SILENCE.first);
  }
  stage('');
  try {
    return await work({ stage, line: (text) => write(text), status: (text) => void (status = text) });
  } finally {
    clearTimeout(timer);
  }
}
