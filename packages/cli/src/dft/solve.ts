// One self-consistent run, whose state outlives a failure or a signal.
import { ConvergenceError, type DftRun, type DftState, runDft } from '@hall/cdft';
import { dftFingerprint, pointFolder, readDftState, writeDftState } from '@hall/cdft/node';
import { type PointStore, printable, saveTimer, type TaskControl } from '@hall/core';
import { hasPoints, removePoints } from '@hall/runs/node';
import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { Failure, stoppable } from '../failure.js';
import { checkFile } from '../output/deliver.js';
import { withStatusLog } from '../output/status-log.js';
import { iterationLog } from './log.js';
import { runnerOf, type SystemFlags } from './runner.js';

export interface SolveFlags extends SystemFlags {
  readonly state?: string;
}

function newFile(stem: string): string {
  let file = `${stem}.state`;
  for (let copy = 2; existsSync(file); copy++) file = `${stem}-${copy}.state`;
  return file;
}

/** In `file`, or else among the temporary files. Undefined if neither can be written. */
async function rescued(state: DftState, file: string): Promise<string | undefined> {
  for (const place of [file, newFile(join(tmpdir(), parse(file).name))]) {
    const isSaved = await writeDftState(place, state).then(
      () => true,
      () => false,
    );
    if (isSaved) return place;
  }
  return undefined;
}

/** A state that cannot be written must not cost the run or its result. The command still exits with 1. */
async function saveLastState(state: DftState, file: string): Promise<void> {
  try {
    await writeDftState(file, state);
  } catch {
    const place = await rescued(state, file);
    if (place === file) return;
    const outcome = place ? `It is saved in ${place} instead.` : 'Check the disk and the quota.';
    process.stderr.write(`error: ${printable(`${file}: the state could not be written. ${outcome}`)}\n`);
    process.exitCode = 1;
  }
}

/** Work at further k-points, in the potential of the run. */
type Sequel<Result> = (run: DftRun, control: TaskControl & { keep: PointStore }) => Promise<Result>;

/** The k-points of a run that is stopped lie in a folder beside its state. */
export async function solveThen<Result = undefined>(
  path: string | undefined,
  { system, constraint }: Pick<DftRun, 'system' | 'constraint'>,
  flags: SolveFlags,
  sequel?: Sequel<Result>,
): Promise<[DftRun, Result]> {
  const file = flags.state;
  checkFile(file, '--state', '.state');
  const start = file !== undefined && existsSync(file) ? await readDftState(file) : undefined;
  if (start && !flags.quiet) process.stderr.write(`Starting from ${printable(file!)}\n`);
  const { name } = parse(path ?? 'Fe');
  const home = file ?? newFile(name);
  const folder = `${home}.points`;
  const keep = pointFolder(folder);
  // The points of a sequel belong to the very bits of the run, so that is kept with them.
  const finished = keep(dftFingerprint(system, constraint));
  let latest: (() => DftState) | undefined;
  const whenDue = saveTimer();
  let hasWarned = false;
  function warnUnsaved(): void {
    if (!hasWarned)
      process.stderr.write(`Warning: ${printable(file!)} cannot be written now, and the run goes on.\n`);
    hasWarned = true;
  }
  try {
    const results = await stoppable((signal) =>
      withStatusLog(flags, async (log): Promise<[DftRun, Result]> => {
        const { onIteration, onProgress } = iterationLog(log);
        const known = await finished.get<Pick<DftRun, 'result' | 'state'>>('run');
        const run = known
          ? { system, constraint, ...known }
          : await runDft(system, {
              ...{ constraint, start, signal, keep, onProgress, runner: runnerOf(flags) },
              async onIteration(iteration, state) {
                onIteration(iteration);
                latest = state;
                if (file !== undefined) await whenDue(() => writeDftState(file, state()).catch(warnUnsaved));
              },
            });
        latest = () => run.state;
        if (file !== undefined) await saveLastState(run.state, file);
        if (!sequel) return [run, undefined as Result];
        await finished.put('run', { result: run.result, state: run.state });
        log.stage('');
        const count: TaskControl['onProgress'] = ({ done, total }) =>
          log.status(`bands at ${done} of ${total} k-points`);
        return [run, await sequel(run, { signal, keep, onProgress: count })];
      }),
    );
    await removePoints(folder);
    return results;
  } catch (error) {
    if (!(error instanceof Failure) && latest) await removePoints(folder);
    if (!(error instanceof ConvergenceError || error instanceof Failure)) throw error;
    const goesOn = error instanceof Failure || error.reason === 'unconverged';
    const place = latest && (await rescued(latest(), goesOn ? home : newFile(name)));
    const outcome = hasPoints(folder)
      ? ` The finished k-points are saved in ${folder}: go on with --state ${home}`
      : place
        ? ` Its state is saved: ${goesOn ? 'go on with --state' : 'see'} ${place}`
        : latest && ' Its state could not be saved.';
    throw new Failure(error.message + (outcome ?? ''));
  }
}

export const solve = async (
  path: string | undefined,
  problem: Pick<DftRun, 'system' | 'constraint'>,
  flags: SolveFlags,
): Promise<DftRun> => (await solveThen(path, problem, flags))[0];
