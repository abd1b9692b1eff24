// One self-consistent run, whose state outlives a failure or a signal.
import {
  ConvergenceError,
  type DftRun,
  type DftRunner,
  type DftState,
  type DftSystem,
  runDft,
  type SpinConstraint,
} from '@hall/cdft';
import { readDftState, threadedRunner, writeDftState } from '@hall/cdft/node';
import { saveTimer } from '@hall/core/internal';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { type MachineFlags, machineOf } from '../common-flags.js';
import { Failure, stoppable } from '../failure.js';
import { checkFile } from '../output/deliver.js';
import { printable } from '../output/text.js';
import { iterationLog } from './log.js';
import type { SystemFlags } from './system.js';

export interface SolveFlags extends SystemFlags {
  readonly state?: string;
}

export const runnerOf = (flags: MachineFlags): DftRunner => threadedRunner(machineOf(flags));

function newFile(stem: string): string {
  let file = `${stem}.state`;
  for (let copy = 2; existsSync(file); copy++) file = `${stem}-${copy}.state`;
  return file;
}

/** In the file that was asked for if it `goesOn` from there, or else in a new one here, or else among the temporary files. */
async function rescued(
  state: DftState,
  asked: string | undefined,
  goesOn: boolean,
  input = 'Fe',
): Promise<string> {
  const { name } = parse(input);
  for (const file of [(goesOn && asked) || newFile(name), newFile(join(tmpdir(), name))]) {
    const isSaved = await writeDftState(file, state).then(
      () => true,
      () => false,
    );
    if (isSaved) return `Its state is saved: ${goesOn ? 'go on with --state' : 'see'} ${file}`;
  }
  return 'Its state could not be saved.';
}

export async function solve(
  path: string | undefined,
  { system, constraint }: { system: DftSystem; constraint?: SpinConstraint },
  flags: SolveFlags,
): Promise<DftRun> {
  const file = flags.state;
  checkFile(file, '--state', '.state');
  const start = file !== undefined && existsSync(file) ? await readDftState(file) : undefined;
  if (start && !flags.quiet) process.stderr.write(`Starting from ${printable(file!)}\n`);
  const log = iterationLog(flags);
  let latest: (() => DftState) | undefined;
  const whenDue = saveTimer();
  try {
    const run = await stoppable((signal) =>
      runDft(system, {
        constraint,
        start,
        signal,
        runner: runnerOf(flags),
        async onIteration(iteration, state) {
          log(iteration);
          latest = state;
          if (file !== undefined) await whenDue(() => writeDftState(file, state()));
        },
      }),
    );
    if (file !== undefined) await writeDftState(file, run.state);
    return run;
  } catch (error) {
    if (!latest || !(error instanceof ConvergenceError || error instanceof Failure)) throw error;
    const goesOn = error instanceof Failure || error.reason === 'unconverged';
    throw new Failure(`${error.message} ${await rescued(latest(), file, goesOn, path)}`);
  }
}
