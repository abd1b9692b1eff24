// What the chains share: the machine, and a folder in which each stage is kept under a fingerprint of its inputs.
import {
  ConvergenceError,
  type DftIteration,
  type DftRun,
  type DftRunner,
  type DftSystem,
  runDft,
  type SpinConstraint,
} from '@hall/cdft';
import { pointFolder, readDftState, threadedRunner, writeDftState } from '@hall/cdft/node';
import { InputError, type PointStore, saveTimer } from '@hall/core';
import { availableMemory, type RunRole } from '@hall/core/node';
import { option, TASK_CONTROL } from '@hall/core/options';
import { keyOf, removePoints, RunFolder } from '@hall/runs/node';
import { THREAD_OPTIONS } from '@hall/runs/options';
import type { WannierOptions } from '@hall/wannier';
import { rm } from 'node:fs/promises';
import { z } from 'zod';
import { runKey } from './keys.js';
import { firstRevisionOf } from './migration.js';

export interface Stage {
  readonly name: 'dft' | 'orbitals' | 'wannier' | 'variant' | 'projection';
  /** Which of several runs it is. */
  readonly label?: string;
  /** Whether it comes from the folder. */
  readonly reused: boolean;
}

type StagePart =
  | 'overlaps'
  | 'disentanglement'
  | 'localisation'
  | 'operators'
  | 'comparison'
  | 'level'
  | 'fit'
  | 'projection';

/** Progress is that of the present stage: its k-points, or in DFT those of the present iteration. */
export const WORKFLOW_OPTIONS = THREAD_OPTIONS.extend({
  folder: option.any<string>(
    'keeps each stage, for any later call with the same inputs to it; without it nothing is stored',
  ),
  role: option.any<RunRole>(
    "this process's part, where several share the folder; they divide the lists of DFT runs, and one does the rest",
  ),
  onStage: option.any<(stage: Stage) => void>('hears of each stage'),
  onPart: option.any<(part: StagePart) => void>(
    'names the part of a stage that the progress counts from now on',
  ),
  onIteration: option.any<(iteration: DftIteration) => void>('hears of each iteration of DFT'),
  ...TASK_CONTROL,
});

export type WorkflowOptions = z.input<typeof WORKFLOW_OPTIONS>;

const FORMAT = { index: 'run.json', schemas: ['hall/run/1'] };

export interface PlannedRun {
  readonly system: DftSystem;
  readonly constraint?: SpinConstraint;
  readonly label?: string;
}

export interface KeptRun extends DftRun {
  /** Of its files. Those of later stages derive from it. */
  readonly key: string;
}

/** The files of a DFT run. An unconverged state has its own name, so that it never stands beside a result. */
const FINISHED = ['.state', '.json'];
const UNFINISHED = '.unfinished.state';

/** What a shard leaves for the others of a run that did not converge. */
interface Ending {
  readonly failure?: Pick<ConvergenceError, 'message' | 'reason'> & { readonly result: DftRun['result'] };
}

/** A run that failed is tried again with more patience. */
const endingName = (run: PlannedRun) =>
  `ended-${keyOf(runKey(run), run.system.maxIterations, run.system.mixing)}.json`;

export class Workflow {
  readonly runner: DftRunner;
  readonly memoryLimit: number;
  readonly folder?: RunFolder;
  private readonly isShared: boolean;

  private constructor(readonly options: WorkflowOptions) {
    const { threads, backend, memoryLimit = availableMemory(), folder, role } = options;
    [this.runner, this.memoryLimit] = [threadedRunner({ threads, backend, memoryLimit }), memoryLimit];
    this.isShared = role !== undefined && role.kind !== 'alone';
    if (folder !== undefined) this.folder = new RunFolder(folder, role);
    else if (this.isShared)
      throw new InputError('processes can share a run only in a folder', 'Give one (`folder`).');
  }

  static async open(options: WorkflowOptions): Promise<Workflow> {
    const workflow = new Workflow(options);
    await workflow.folder?.claim(FORMAT, {});
    return workflow;
  }

  /** The path of a stage's files without their ending. */
  stem(name: Stage['name'], key: string): string | undefined {
    return this.folder?.file(`${name}-${key}`);
  }

  /** Announces a stage. `endings` are those of its files. */
  begin(stage: Omit<Stage, 'reused'>, key: string, ...endings: string[]): { stem?: string; reused: boolean } {
    const stem = this.stem(stage.name, key);
    const reused = this.folder?.has(...endings.map((ending) => `${stage.name}-${key}${ending}`)) ?? false;
    this.options.onStage?.({ ...stage, reused });
    return { stem, reused };
  }

  /** Lets a stage keep its finished k-points. They go when it ends, unless it was stopped. */
  async withPoints<Result>(
    name: Stage['name'],
    key: string,
    work: (keep?: PointStore) => Promise<Result>,
  ): Promise<Result> {
    const stem = this.stem(name, key);
    if (stem === undefined) return work();
    try {
      return await work(pointFolder(`${stem}.points`));
    } finally {
      if (!this.options.signal?.aborted) await removePoints(`${stem}.points`);
    }
  }

  /** The options of `wannieriseStates` that do not change its result. */
  get wannierControl(): WannierOptions {
    const { signal, onPart, onProgress } = this.options;
    return {
      backend: this.runner.backend,
      memoryLimit: this.memoryLimit,
      signal,
      onStage: onPart,
      onProgress,
    };
  }

  private async share(
    names: readonly string[],
    make: (index: number) => Promise<Ending>,
    seconds?: number,
  ): Promise<void> {
    const [folder, asked] = [this.folder!, `asked-${keyOf(names)}.json`];
    const begin = async () => !folder.has(asked) && (await folder.write(asked, { names }), true);
    const finish = async (index: number) => folder.write(names[index], await make(index));
    await folder.shareList(names, finish, { seconds, begin, signal: this.options.signal });
  }

  /** A process that is alone leaves no ending, and the user may delete the files that one stands for. */
  private async mendEnding(run: PlannedRun): Promise<void> {
    const [folder, name] = [this.folder!, endingName(run)];
    const ending = await folder.read<Ending>(name);
    const has = (...endings: string[]) => folder.has(...endings.map((end) => `dft-${runKey(run)}${end}`));
    if (has(...FINISHED) || (await this.finished(run))) {
      if (!ending) await folder.write(name, {});
    } else if (ending && !(ending.failure && has(UNFINISHED))) await folder.remove(name);
  }

  /** Divides runs among the processes, after which `dft` finds them in the folder. */
  async shareRuns(runs: readonly PlannedRun[]): Promise<void> {
    if (!this.isShared) return;
    for (const run of runs) await this.mendEnding(run);
    await this.share(runs.map(endingName), async (index) => {
      const { system, constraint, label } = runs[index];
      try {
        await this.dft(system, constraint, label);
        return {};
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        return { failure: { message: error.message, reason: error.reason, result: error.run.result } };
      }
    });
  }

  /** Lets one process do stages that cannot be divided. The others then find them in the folder. */
  async once<Result>(key: string, stages: () => Promise<Result>): Promise<Result> {
    const { folder } = this;
    const name = `ended-${key}.json`;
    let result: Result | undefined;
    if (this.isShared) await this.share([name], async () => ((result = await stages()), {}), 0);
    result ??= await stages();
    // The note only spares work, so a finished folder may be read-only.
    if (folder && !folder.has(name)) await folder.write(name, {}).catch(() => {});
    return result;
  }

  /** A file that is damaged counts as absent, and is made again. */
  private async stateIn(key: string, ending: string): Promise<DftRun['state'] | undefined> {
    const stem = this.stem('dft', key);
    return stem ? readDftState(stem + ending).catch(() => undefined) : undefined;
  }

  private async finished({ system, constraint }: PlannedRun): Promise<KeptRun | undefined> {
    const runAt = async (key: string) => {
      const state = await this.stateIn(key, '.state');
      const result = state && (await this.folder!.read<DftRun['result']>(`dft-${key}.json`));
      return result && { system, constraint, state, result: { ...result, name: system.name }, key };
    };
    return (await runAt(runKey({ system, constraint }))) ?? firstRevisionOf({ system, constraint }, runAt);
  }

  /** An unfinished run goes on from where it was stopped, or after a kill from its last state. */
  async dft(system: DftSystem, constraint?: SpinConstraint, label?: string): Promise<KeptRun> {
    const { signal, onIteration, onProgress, onStage } = this.options;
    const kept = await this.finished({ system, constraint });
    onStage?.({ name: 'dft', label, reused: kept !== undefined });
    if (kept) return kept;
    const key = runKey({ system, constraint });
    const stem = this.stem('dft', key);
    const start = (await this.stateIn(key, UNFINISHED)) ?? (await this.stateIn(key, '.state'));
    const ending = this.isShared
      ? await this.folder!.read<Ending>(endingName({ system, constraint }))
      : undefined;
    if (ending?.failure && start) {
      const { message, reason, result } = ending.failure;
      throw new ConvergenceError(message, reason, { system, constraint, state: start, result });
    }
    const save = async (state: DftRun['state']) => stem && writeDftState(stem + UNFINISHED, state);
    const whenDue = saveTimer();
    const run = await runDft(system, {
      ...{ constraint, start, signal, onProgress, runner: this.runner },
      keep: stem === undefined ? undefined : pointFolder(`${stem}.points`),
      async onIteration(iteration, state) {
        onIteration?.(iteration);
        await whenDue(() => save(state()));
      },
    }).catch(async (error) => {
      if (error instanceof ConvergenceError) await save(error.run.state);
      throw error;
    });
    if (!stem) return { ...run, key };
    await writeDftState(`${stem}.state`, run.state);
    await this.folder!.write(`dft-${key}.json`, run.result);
    await rm(stem + UNFINISHED, { force: true });
    return { ...run, key };
  }
}
