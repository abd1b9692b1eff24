import { explainedMemory, InputError, printable } from '@hall/core';
import { DiskFullError, UnfinishedRun } from '@hall/core/node';
import { CommanderError } from 'commander';
import { Failure } from './failure.js';
import { withFlags } from './option-names.js';
import { watchOutput } from './output/stdout.js';
import { createProgram } from './program.js';

const EXIT = { done: 0, failure: 1, badInput: 2 };

const REMEDIES = {
  'next-round': 'Run them, and merge once more.',
  missing: 'Run the shards again, or the command without --merge: either does only what is missing.',
  stalled:
    'Give all ranks the same --run-dir, on a file system that they share, or add --shard 1/1 to let each do a ' +
    'whole run of its own. If a rank has died, run the command again: it does only what is missing.',
};

function report(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof UnfinishedRun)
    return error.reason === 'share-done'
      ? EXIT.done
      : report(new Failure(`${error.message}. ${REMEDIES[error.reason]}`));
  if (error instanceof InputError || error instanceof Failure || error instanceof DiskFullError) {
    process.stderr.write(`error: ${printable(withFlags(error.message))}\n`);
    return error instanceof InputError ? EXIT.badInput : EXIT.failure;
  }
  process.stderr.write(`error: ${error instanceof Error ? error.stack : String(error)}\n`);
  return EXIT.failure;
}

let lastMessage: string | undefined;

/** Lost output is reported by its stream, and again by the command that waited for it. */
function fail(error: unknown): void {
  if (String(error) === lastMessage) return;
  lastMessage = String(error);
  process.exitCode = report(explainedMemory(error)) || process.exitCode;
}

watchOutput(fail);
try {
  await (await createProgram(process.argv.slice(2))).parseAsync();
} catch (error) {
  fail(error);
}
