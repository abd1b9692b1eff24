// Runs the zone sums of a command: at once, in a folder, as one of many processes, or as a dry run.
import { printable, type TaskControl } from '@hall/core';
import { leaveUnlessLeading } from '@hall/runs/node';
import type { ZoneRunner } from '@hall/zone';
import { forecastSums, threadedRunner } from '@hall/zone/node';
import { type MachineFlags, machineOf } from '../common-flags.js';
import { Failure, stoppable } from '../failure.js';
import { deliver, type OutputFlags } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import type { LongRunFlags } from './flags.js';
import { type EarlierStages, sumsForecast } from './forecast.js';

export interface SumFlags extends LongRunFlags, MachineFlags, OutputFlags {
  /** In the dry run of a chain. */
  readonly earlier?: EarlierStages;
}

export interface SumControl extends TaskControl {
  readonly runner: ZoneRunner;
}

/** Does one calculation of a library, with a progress bar of its own. */
export type Summer = <Result>(work: (control: SumControl) => Promise<Result>) => Promise<Result>;

/**
 * For the steps that make a model. A folder knows a model by its bits, and only the wasm kernels give the same on
 * every CPU.
 */
export const modelMachine = (flags: SumFlags): MachineFlags =>
  flags.runDir === undefined ? flags : { ...flags, backend: 'wasm' };

/** `finish` is for the process that has the result. */
export async function runSums<Result>(
  flags: SumFlags,
  calculate: (sum: Summer) => Promise<Result>,
  finish: (result: Result) => Promise<void>,
): Promise<void> {
  const { runDir, role, settings } = flags;
  if (flags.dryRun) {
    const forecasts = await forecastSums((runner) => calculate((work) => work({ runner })), machineOf(flags));
    return deliver(sumsForecast(forecasts, flags, flags.earlier), { json: flags.json });
  }
  const runner = threadedRunner({ ...machineOf(flags), runDir, role, settings });
  const run = (signal?: AbortSignal) =>
    calculate((work) => withProgress(flags, (onProgress) => work({ runner, signal, onProgress })));
  if (runDir === undefined) return finish(await run());
  const result = await stoppable(run).catch((error) => {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(
      `${error.message} The finished points are saved in ${printable(runDir)}, and the same command goes on from there.`,
    );
  });
  if (role) leaveUnlessLeading(role);
  await finish(result);
}
