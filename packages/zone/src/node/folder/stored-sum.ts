// One zone sum in a run folder: sum.json, its rounds, the latest estimate and in the end the result.
import { info, type Note } from '@hall/core';
import { writeFileAtomically } from '@hall/core/node';
import { keyOf, makeFolder, RunFolder } from '@hall/runs/node';
import type { Estimate } from '../../estimate.js';
import type { PartialSum } from '../../partial-sum.js';
import type { Round } from '../../round.js';
import type { RoundWorker, SumLabels, SumPlan, SumStore } from '../../store.js';
import { readSealed, seal } from './sealed-file.js';
import { type RoundSetting, StoredRound } from './stored-round.js';

/** sum.json */
export interface SumRecord extends SumPlan {
  readonly labels?: SumLabels;
}

/** The header of an estimate, whose arrays are the value and the error. */
export interface EstimateHeader {
  readonly points: number;
  readonly seconds: number;
}

export const stepName = (ordinal: number, fingerprint: string): string =>
  `${String(ordinal).padStart(3, '0')}-${fingerprint}`;

/** In s of one core: the work after which an estimate is worth a write. */
const WORTH_REPORTING = 1;

export type SumSetting = Pick<RoundSetting, 'kernels' | 'cost'>;

export class StoredSum implements SumStore {
  private rounds = 0;
  private seconds = 0;
  private unreported = 0;
  private readonly allKernels = new Set<string>();
  private readonly folder: RunFolder;
  private readonly team: RunFolder['team'];

  constructor(
    run: RunFolder,
    private readonly name: string,
    private readonly setting: SumSetting,
  ) {
    [this.folder, this.team] = [new RunFolder(run.file(name)), run.team];
  }

  async begin(record: SumRecord): Promise<void> {
    await makeFolder(this.folder.path);
    const isScribe = this.team.leads || this.team.role.kind !== 'rank';
    if (isScribe && !(await this.folder.read('sum.json'))) await this.folder.write('sum.json', record);
  }

  async total(round: Round, worker: RoundWorker): Promise<PartialSum> {
    const { folder, team, setting } = this;
    const name = stepName(++this.rounds, keyOf([this.name.split('-')[1], round.count, round.inputs]));
    const stored = new StoredRound({ ...setting, folder, name, leads: team.leads }, round, worker);
    let total = await stored.readTotal();
    await team.share(total ? undefined : stored, worker.signal);
    if (!total) {
      total = (team.leads ? undefined : await stored.readTotal()) ?? (await stored.finish());
      this.unreported += total.seconds;
    }
    this.seconds += total.seconds;
    total.kernels.forEach((kernels) => this.allKernels.add(kernels));
    worker.onFraction(1);
    return total.sum;
  }

  async report({ value, error }: Estimate, points: number, isFinal: boolean): Promise<void> {
    const file = this.folder.file(isFinal ? 'result' : 'estimate');
    const isWanted = async () =>
      isFinal ? typeof (await readSealed(file)) === 'string' : this.unreported >= WORTH_REPORTING;
    if (!this.team.leads || !(await isWanted())) return;
    this.unreported = 0;
    await writeFileAtomically(
      file,
      seal<EstimateHeader>({ header: { points, seconds: this.seconds }, arrays: [value, error] }),
    );
  }

  notes(): Note[] {
    const names = [...this.allKernels].sort();
    if (names.every((name) => name === this.setting.kernels)) return [];
    const message = `The points in the run folder were computed with these kernels: ${names.join('; ')}. They differ by rounding only.`;
    return [info('other-kernels', message)];
  }
}
