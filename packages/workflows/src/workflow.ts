// What the chains share: the machine, and a folder in which each stage is kept under a fingerprint of its inputs.
import {
  ConvergenceError,
  type DftIteration,
  type DftRun,
  type DftRunner,
  type DftSystem,
  isCurrentRun,
  runDft,
  type SpinConstraint,
} from '@hall/cdft';
import { readDftState, threadedRunner, type ThreadOptions, writeDftState } from '@hall/cdft/node';
import { InputError, type PointStore, type TaskControl } from '@hall/core';
import { saveTimer } from '@hall/core/internal';
import {
  claimFolder,
  documentIfIntact,
  pointFolder,
  removePoints,
  sharedList,
  type SharedWork,
  Team,
  writeDocument,
} from '@hall/core/internal/run-folder';
import { availableMemory, type RunRole } from '@hall/core/node';
import type { WannierOptions } from '@hall/wannier';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { firstRunKey, keyOf, runKey } from './keys.js';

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
export interface WorkflowOptions extends ThreadOptions, TaskControl {
  /** Keeps each stage, for any later call with the same inputs to it. Without it nothing is stored. */
  readonly folder?: string;
  /** This process's part, where several share the folder. They divide the lists of DFT runs; one does the rest. */
  readonly role?: RunRole;
  readonly onStage?: (stage: Stage) => void;
  /** Names the part of a stage that the progress counts from now on. */
  readonly onPart?: (part: StagePart) => void;
  readonly onIteration?: (iteration: DftIteration) => void;
}

export const WORKFLOW_OPTIONS = [
  'folder',
  'role',
  'onStage',
  'onPart',
  'onIteration',
  'onProgress',
  'signal',
  'threads',
  'backend',
  'memoryLimit',
];

const SCHEMA = 'hall/run/1';

async function claim(folder: string): Promise<void> {
  const refusal = (problem: string) =>
    new InputError(problem, 'Give another folder (--run-dir).', { file: folder });
  if ((await claimFolder(folder, 'run.json', { schema: SCHEMA }, refusal)).schema !== SCHEMA)
    throw refusal('the folder is not that of a run of this version of hall');
}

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
  /** Absent for a process that is alone. */
  private readonly team?: Team;

  private constructor(readonly options: WorkflowOptions) {
    const { threads, backend, memoryLimit = availableMemory() } = options;
    [this.runner, this.memoryLimit] = [threadedRunner({ threads, backend, memoryLimit }), memoryLimit];
    const { folder, role } = options;
    if (!role || role.kind === 'alone') return;
    if (folder === undefined)
      throw new InputError('processes can share a run only in a folder', 'Give one (--run-dir).');
    this.team = new Team(folder, role);
  }

  static async open(options: WorkflowOptions): Promise<Workflow> {
    const workflow = new Workflow(options);
    if (options.folder !== undefined) await claim(options.folder);
    return workflow;
  }

  /** The path of a stage's files without their ending. */
  stem(name: Stage['name'], key: string): string | undefined {
    const { folder } = this.options;
    return folder === undefined ? undefined : join(folder, `${name}-${key}`);
  }

  /** Announces a stage. `endings` are those of its files. */
  begin(stage: Omit<Stage, 'reused'>, key: string, ...endings: string[]): { stem?: string; reused: boolean } {
    const stem = this.stem(stage.name, key);
    const reused = stem !== undefined && endings.every((ending) => existsSync(stem + ending));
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
    const folder = this.options.folder!;
    const asked = join(folder, `asked-${keyOf(names)}.json`);
    const begin: SharedWork['begin'] = async () =>
      !existsSync(asked) && (await writeDocument(asked, { names }), true);
    const finish = async (index: number) => writeDocument(join(folder, names[index]), await make(index));
    await this.team!.share(sharedList(folder, names, finish, { seconds, begin }), this.options.signal);
  }

  /** A process that is alone leaves no ending, and the user may delete the files that one stands for. */
  private async mendEnding(run: PlannedRun): Promise<void> {
    const file = join(this.options.folder!, endingName(run));
    const ending = await documentIfIntact<Ending>(file);
    const has = (...endings: string[]) =>
      endings.every((end) => existsSync(this.stem('dft', runKey(run)) + end));
    if (has(...FINISHED) || (await this.finished(run))) {
      if (!ending) await writeDocument(file, {});
    } else if (ending && !(ending.failure && has(UNFINISHED))) await rm(file, { force: true });
  }

  /** Divides runs among the processes, after which `dft` finds them in the folder. */
  async shareRuns(runs: readonly PlannedRun[]): Promise<void> {
    if (!this.team) return;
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
    const { folder } = this.options;
    const name = `ended-${key}.json`;
    let result: Result | undefined;
    if (this.team) await this.share([name], async () => ((result = await stages()), {}), 0);
    result ??= await stages();
    // The note only spares work, so a finished folder may be read-only.
    if (folder !== undefined && !existsSync(join(folder, name)))
      await writeDocument(join(folder, name), {}).catch(() => {});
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
      const result = state && (await documentIfIntact<DftRun['result']>(`${this.stem('dft', key)}.json`));
      return result && { system, constraint, state, result: { ...result, name: system.name }, key };
    };
    const own = await runAt(runKey({ system, constraint }));
    if (own) return own;
    const first = await runAt(firstRunKey({ system, constraint }));
    return first && (await isCurrentRun(first)) ? first : undefined;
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
    const ending =
      this.team &&
      (await documentIfIntact<Ending>(join(this.options.folder!, endingName({ system, constraint }))));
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
    await writeDocument(`${stem}.json`, run.result);
    await rm(stem + UNFINISHED, { force: true });
    return { ...run, key };
  }
}
