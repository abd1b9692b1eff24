// A run folder of zone sums: sums.json, and an entry NNN-FINGERPRINT for each step of the calculation.
import { InputError } from '@hall/core';
import {
  claimFolder,
  documentIfIntact,
  explained,
  fingerprintOf,
  namesIn,
  Team,
  writeDocument,
  writeFileOnce,
  makeFolder,
} from '@hall/core/internal/run-folder';
import type { RunRole } from '@hall/core/node';
import type { BackendInfo } from '@hall/linalg';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { RunStore, SumLabels, SumPlan, SumStore } from '../../store.js';
import { stepName, StoredSum, type SumRecord } from './stored-sum.js';

/** The sums of format 1 lack the errors that points predict. */
export const SCHEMAS = ['hall/sums/1', 'hall/sums/2'];
export const INDEX = 'sums.json';
export const STEP = /^(\d{3,})-[0-9a-f]{20}/;

export type Settings = Readonly<Record<string, unknown>>;

export interface RunOptions {
  /** Keeps finished work, for the same calculation to go on from. It serves one calculation at a time. */
  readonly runDir?: string;
  /** This process's part in that folder; by default it is alone. */
  readonly role?: RunRole;
  /** JSON that names the calculation. A folder with other settings is refused before any sum is compared. */
  readonly settings?: Settings;
}

const kernelsOf = ({ name, lanes, lapack }: BackendInfo) =>
  `${name}, ${lanes} lanes${lapack ? `, ${lapack}` : ''}`;

export class RunFolder implements RunStore {
  readonly shares: number;
  private readonly team: Team;
  /** They last for one sum, since the caller may change a model's arrays before the next. */
  private digests = new WeakMap<object, string>();
  private steps = 0;
  private isFormat1 = false;

  constructor(
    private readonly folder: string,
    private readonly backend: BackendInfo,
    role?: RunRole,
    private readonly settings: Settings = {},
  ) {
    this.team = new Team(folder, role);
    this.shares = this.team.size;
  }

  private readonly refusal = (problem: string) =>
    new InputError(problem, 'Give the same model and settings as before, or a new folder (--run-dir).', {
      file: this.folder,
    });

  private async claim(): Promise<void> {
    const { settings } = this;
    const isOwn = (name: string) => STEP.test(name) || name === 'slurm';
    const known = await claimFolder(
      this.folder,
      INDEX,
      { schema: SCHEMAS[1], settings },
      this.refusal,
      isOwn,
    );
    if (!SCHEMAS.includes(known.schema!))
      throw this.refusal('the folder is not that of zone sums of this version of hall');
    this.isFormat1 = known.schema === SCHEMAS[0];
    const others = Object.keys({ ...known.settings, ...settings }).filter(
      (name) => fingerprintOf(known.settings?.[name]) !== fingerprintOf(settings[name]),
    );
    if (others.length > 0)
      throw this.refusal(`the folder holds a run of other inputs: it differs in ${others.join(', ')}`);
  }

  /**
   * The path of the next step. A folder that has another step in its place is refused before anything is written.
   * In format 1 that may be the same step before a correction, so it stays and the new one goes beside it.
   */
  private async nextStep(inputs: unknown): Promise<{ path: string; fingerprint: string }> {
    const fingerprint = fingerprintOf(inputs, this.digests);
    if (this.steps === 0) await this.claim();
    const name = stepName(this.steps + 1, fingerprint);
    const rivals = namesIn(this.folder).filter((other) => Number(STEP.exec(other)?.[1]) === this.steps + 1);
    if (!this.isFormat1 && rivals.length > 0 && !rivals.some((other) => other.startsWith(name)))
      throw this.refusal('the folder holds a run of other inputs');
    this.steps++;
    return { path: join(this.folder, name), fingerprint };
  }

  /** The same fixed mesh as format 1 kept it. Refinement would have gone another way, and starts again. */
  private format1Step(
    inputs: unknown,
    { predictsErrors, ...plan }: SumPlan,
  ): { path: string; fingerprint: string } | undefined {
    if (!this.isFormat1 || !predictsErrors || plan.tolerance !== undefined) return undefined;
    const fingerprint = fingerprintOf([inputs, plan], this.digests);
    const name = namesIn(this.folder).find((own) => own.endsWith(`-${fingerprint}`));
    return name === undefined ? undefined : { path: join(this.folder, name), fingerprint };
  }

  async recall<Value>(inputs: unknown, compute: () => Value | Promise<Value>): Promise<Value> {
    this.digests = new WeakMap();
    const file = `${(await this.nextStep(inputs)).path}.kept`;
    for (;;) {
      const text = await readFile(file, 'utf8').catch(({ code }) => {
        if (code !== 'ENOENT') throw this.refusal(`the folder cannot be read (${code})`);
      });
      if (text === undefined) {
        const value = JSON.stringify(await compute());
        await writeFileOnce(file, `${value}\n${fingerprintOf(value)}\n`);
        continue;
      }
      const [value, check] = text.split('\n');
      if (check === fingerprintOf(value)) return JSON.parse(value);
      await rm(file, { force: true });
    }
  }

  async openSum(inputs: unknown, plan: SumPlan, labels?: SumLabels): Promise<SumStore> {
    const step = await this.nextStep([inputs, plan]);
    const earlier = this.format1Step(inputs, plan);
    const { path, fingerprint } = earlier ?? step;
    this.digests = new WeakMap();
    await makeFolder(path).catch((error) => Promise.reject(explained(error, path)));
    const record = join(path, 'sum.json');
    const isScribe = this.team.leads || this.team.role.kind !== 'rank';
    if (isScribe && !(await documentIfIntact(record)))
      await writeDocument(record, { ...plan, labels } satisfies SumRecord);
    return new StoredSum(
      {
        folder: path,
        fingerprint,
        kernels: kernelsOf(this.backend),
        cost: plan.cost,
        lacksPredictions: earlier !== undefined,
      },
      this.team,
    );
  }
}
