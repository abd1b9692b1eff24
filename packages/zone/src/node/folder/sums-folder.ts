// A run folder of zone sums: sums.json, and an entry NNN-FINGERPRINT for each step of the calculation.
import { type RunRole, writeFileOnce } from '@hall/core/node';
import type { BackendInfo } from '@hall/linalg';
import { keyMaker, keyOf, RunFolder } from '@hall/runs/node';
import { readFile } from 'node:fs/promises';
import type { RunStore, SumLabels, SumPlan, SumStore } from '../../store.js';
import { FORMAT_1, Format1 } from './format-1.js';
import { stepName, StoredSum } from './stored-sum.js';

export const STEP = /^(\d{3,})-[0-9a-f]{20}/;

export const SUMS_FORMAT = {
  index: 'sums.json',
  schemas: [FORMAT_1, 'hall/sums/2'],
  isOwn: (name: string): boolean => STEP.test(name) || name === 'slurm',
};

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

export class SumsFolder implements RunStore {
  readonly shares: number;
  /** Its digests last for one sum, since the caller may change a model's arrays before the next. */
  private keyOf = keyMaker();
  private steps = 0;
  private migration?: Format1;

  constructor(
    private readonly folder: RunFolder,
    private readonly backend: BackendInfo,
    private readonly settings: Settings = {},
  ) {
    this.shares = folder.team.size;
  }

  private async claim(): Promise<void> {
    const { folder, settings } = this;
    const known = await folder.claim(SUMS_FORMAT, { settings });
    if (known.schema === FORMAT_1) this.migration = new Format1(folder);
    const others = Object.keys({ ...known.settings, ...settings }).filter(
      (name) => keyOf(known.settings?.[name]) !== keyOf(settings[name]),
    );
    if (others.length > 0)
      throw folder.refusal(`the folder holds a run of other inputs: it differs in ${others.join(', ')}`);
  }

  /** The name of the next step. A folder that has another step in its place is refused before anything is written. */
  private async nextStep(inputs: unknown): Promise<string> {
    const name = stepName(this.steps + 1, this.keyOf(inputs));
    if (this.steps === 0) await this.claim();
    const names = this.migration?.rivals ?? this.folder.names();
    const rivals = names.filter((other) => Number(STEP.exec(other)?.[1]) === this.steps + 1);
    if (rivals.length > 0 && !rivals.some((other) => other.startsWith(name)))
      throw this.folder.refusal('the folder holds a run of other inputs');
    this.steps++;
    return name;
  }

  async recall<Value>(inputs: unknown, compute: () => Value | Promise<Value>): Promise<Value> {
    this.keyOf = keyMaker();
    const name = `${await this.nextStep(inputs)}.kept`;
    for (;;) {
      const text = await readFile(this.folder.file(name), 'utf8').catch(({ code }) => {
        if (code !== 'ENOENT') throw this.folder.refusal(`the folder cannot be read (${code})`);
      });
      if (text === undefined) {
        const value = JSON.stringify(await compute());
        await writeFileOnce(this.folder.file(name), `${value}\n${keyOf(value)}\n`);
        continue;
      }
      const [value, check] = text.split('\n');
      if (check === keyOf(value)) return JSON.parse(value);
      await this.folder.remove(name);
    }
  }

  async openSum(inputs: unknown, plan: SumPlan, labels?: SumLabels): Promise<SumStore> {
    const name = await this.nextStep([inputs, plan]);
    const setting = { kernels: kernelsOf(this.backend), cost: plan.cost };
    const sum = this.migration?.sumOf(inputs, plan, setting) ?? new StoredSum(this.folder, name, setting);
    this.keyOf = keyMaker();
    await sum.begin({ ...plan, labels });
    return sum;
  }
}
