import { InputError } from '@hall/core';
import { DiskFullError, UnfinishedRun } from '@hall/core/node';
import { CommanderError } from 'commander';
import { Failure } from './failure.js';
import { printable } from './output/text.js';
import { createProgram } from './program.js';

const EXIT = { done: 0, failure: 1, badInput: 2 };

const REMEDIES = {
  'next-round': 'Run them, and merge once more.',
  missing: 'Run the shards again, or the command without --merge: either does only what is missing.',
  stalled: 'Run the command again: it does only what is missing.',
};

function report(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof UnfinishedRun)
    return error.reason === 'share-done'
      ? EXIT.done
      : report(new Failure(`${error.message}. ${REMEDIES[error.reason]}`));
  if (error instanceof InputError || error instanceof Failure || error instanceof DiskFullError) {
    process.stderr.write(`error: ${printable(error.message)}\n`);
    return error instanceof InputError ? EXIT.badInput : EXIT.failure;
  }
  process.stderr.write(`error: ${error instanceof Error ? error.stack : String(error)}\n`);
  return EXIT.failure;
}

// A reader such as `head` may stop early, and files may still be waiting to be written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = report(error);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
