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
import {
  dftFingerprint,
  readDftState,
  threadedRunner,
  type ThreadOptions,
  writeDftState,
} from '@hall/cdft/node';
import { InputError, type TaskControl } from '@hall/core';
import { saveTimer } from '@hall/core/internal';
import { claimFolder, readDocument, writeDocument } from '@hall/core/internal/run-folder';
import { availableMemory } from '@hall/core/node';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

export interface Stage {
  readonly name: 'dft' | 'orbitals' | 'wannier' | 'projection';
  /** Which of several runs it is. */
  readonly label?: string;
  /** Whether it comes from the folder. */
  readonly reused: boolean;
}

/** Progress is that of the present stage. */
export interface WorkflowOptions extends ThreadOptions, TaskControl {
  /** Keeps each stage, for any later call with the same inputs to it. Without it nothing is stored. */
  readonly folder?: string;
  readonly onStage?: (stage: Stage) => void;
  readonly onIteration?: (iteration: DftIteration) => void;
}

export const WORKFLOW_OPTIONS = [
  'folder',
  'onStage',
  'onIteration',
  'onProgress',
  'signal',
  'threads',
  'backend',
  'memoryLimit',
];

const SCHEMA = 'hall/run/1';

/** The order of an object's keys does not count. */
export function keyOf(...inputs: unknown[]): string {
  const sorted = (_: string, value: unknown) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash('sha256').update(JSON.stringify(inputs, sorted)).digest('hex').slice(0, 20);
}

export const runKey = ({ system, constraint }: Pick<DftRun, 'system' | 'constraint'>): string =>
  dftFingerprint(system, constraint).slice(0, 20);

async function claim(folder: string): Promise<void> {
  const refusal = (problem: string) =>
    new InputError(problem, 'Give another folder (--run-dir).', { file: folder });
  if ((await claimFolder(folder, 'run.json', { schema: SCHEMA }, refusal)).schema !== SCHEMA)
    throw refusal('the folder is not that of a run of this version of hall');
}

export class Workflow {
  readonly runner: DftRunner;
  readonly memoryLimit: number;

  private constructor(readonly options: WorkflowOptions) {
    const { threads, backend, memoryLimit = availableMemory() } = options;
    [this.runner, this.memoryLimit] = [threadedRunner({ threads, backend, memoryLimit }), memoryLimit];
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

  /** An unfinished run goes on from its last state. */
  async dft(system: DftSystem, constraint?: SpinConstraint, label?: string): Promise<DftRun> {
    const { signal, onIteration } = this.options;
    const { stem, reused } = this.begin(
      { name: 'dft', label },
      runKey({ system, constraint }),
      '.state',
      '.json',
    );
    const start = stem && existsSync(`${stem}.state`) ? await readDftState(`${stem}.state`) : undefined;
    if (reused)
      return {
        system,
        constraint,
        state: start!,
        result: { ...(await readDocument<DftRun['result']>(`${stem}.json`)), name: system.name },
      };
    const save = async (state: DftRun['state']) => stem && writeDftState(`${stem}.state`, state);
    const whenDue = saveTimer();
    const run = await runDft(system, {
      ...{ constraint, start, signal, runner: this.runner },
      async onIteration(iteration, state) {
        onIteration?.(iteration);
        await whenDue(() => save(state()));
      },
    }).catch(async (error) => {
      if (error instanceof ConvergenceError) await save(error.run.state);
      throw error;
    });
    await save(run.state);
    if (stem) await writeDocument(`${stem}.json`, run.result);
    return run;
  }
}
