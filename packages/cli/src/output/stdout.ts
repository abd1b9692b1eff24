// Standard output, which may be a file on a full disk or a pipe that nobody reads any more.
import { explained } from '@hall/core/node';
import { fstatSync, writeFileSync } from 'node:fs';

/** A reader such as `head` may stop early, which is no failure. */
const isFailure = (error?: NodeJS.ErrnoException | null) => error && error.code !== 'EPIPE';

/** Calls `onFailure` when output is lost. */
export function watchOutput(onFailure: (error: unknown) => void): void {
  const { stdout, stderr } = process;
  // Node does not notice that only a part of a text fitted into a file. Without `bigint`, the status of a pipe
  // would stay in an array that Node's realpath reads, and linked packages would then be loaded twice.
  if (fstatSync(stdout.fd, { bigint: true }).isFile())
    stdout._write = (chunk, _, done) => {
      try {
        writeFileSync(stdout.fd, chunk);
      } catch (error) {
        return done(error as Error);
      }
      done();
    };
  stdout.on('error', (error) => isFailure(error) && onFailure(explained(error, 'standard output')));
  // A full log or a closed terminal must not keep a run from saving.
  stderr.on('error', () => {});
}

/** Resolves to the error, if the text was lost. */
export const print = (text: string): Promise<unknown> =>
  new Promise((resolve) =>
    process.stdout.write(text, (error) =>
      resolve(isFailure(error) ? explained(error, 'standard output') : undefined),
    ),
  );
