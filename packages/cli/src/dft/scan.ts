// A list of runs in a folder, so that the same command goes on after a kill.
import { ConvergenceError, type ScanOptions } from '@hall/cdft';
import { scanFolder } from '@hall/cdft/node';
import { rm } from 'node:fs/promises';
import { Failure, stoppable } from '../failure.js';
import type { LongRunFlags } from '../long-runs/flags.js';
import { deliver, type Report } from '../output/deliver.js';
import { withStatusLog } from '../output/status-log.js';
import { forecastRuns } from './dry-run.js';
import { scanLog } from './log.js';
import { runnerOf, type SystemFlags } from './runner.js';

export interface ScanFlags extends SystemFlags, LongRunFlags {}

/** Without --run-dir the folder is named after the inputs, and goes once the report is out. */
export async function deliverScan(
  flags: ScanFlags,
  work: (options: ScanOptions) => Promise<Report>,
): Promise<void> {
  if (flags.dryRun) return forecastRuns(flags, work);
  let own: string | undefined;
  const store = scanFolder(
    flags.runDir ?? ((fingerprint) => (own = `hall-dft-${fingerprint.slice(0, 12)}`)),
    { role: flags.role },
  );
  try {
    await deliver(
      await stoppable((signal) =>
        withStatusLog(flags, (log) => work({ store, signal, runner: runnerOf(flags), ...scanLog(log) })),
      ),
      flags,
    );
  } catch (error) {
    if (!(error instanceof ConvergenceError || error instanceof Failure)) throw error;
    const isFinal = error instanceof ConvergenceError && error.reason !== 'unconverged';
    const sizes =
      error instanceof ConvergenceError && error.reason === 'collapsed'
        ? ' A study takes sizes from its targets, or from --size (--sizes for a surface).'
        : '';
    throw new Failure(
      `${error.message}${sizes} The finished runs and the state are saved in ${flags.runDir ?? own}${isFinal ? '' : ', and the same command goes on from there'}.`,
    );
  }
  if (own) await rm(own, { recursive: true, force: true });
}
