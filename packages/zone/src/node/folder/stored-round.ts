// One round in a run folder: NAME.json while it is open, its parts in NAME/, and in the end NAME.total alone.
import { type Shard, writeFileAtomically, writeFileOnce } from '@hall/core/node';
import { makeFolder, RunFolder, type SharedWork } from '@hall/runs/node';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { PartialSum } from '../../partial-sum.js';
import { type Round, shareEdges } from '../../round.js';
import type { RoundWorker } from '../../store.js';
import {
  encodePart,
  gapsIn,
  lengthOf,
  type Part,
  partName,
  type Range,
  rangesIn,
  readPart,
  readParts,
} from './parts.js';
import { SavePace } from './save-pace.js';

export interface OpenRound {
  readonly blocks: number;
  readonly points: number;
}

export interface RoundSetting {
  readonly folder: RunFolder;
  readonly name: string;
  readonly kernels: string;
  readonly cost: number;
  /** Whether this process merges. The others wait for its total. */
  readonly leads: boolean;
}

export class StoredRound implements SharedWork {
  readonly seconds: number;
  private readonly path: string;
  private readonly whole: Range;
  /** The sum of all parts, once they are known to leave no gap. */
  private merged?: Part;
  private isBegun = false;

  constructor(
    private readonly setting: RoundSetting,
    private readonly round: Round,
    private readonly worker: RoundWorker,
  ) {
    this.path = setting.folder.file(setting.name);
    this.whole = { first: 0, end: round.count };
    this.seconds = (round.points * setting.cost) / 1e6;
  }

  private hasTotal(): boolean {
    return this.setting.folder.names().includes(`${this.setting.name}.total`);
  }

  async readTotal(): Promise<Part | undefined> {
    const total = await readPart(`${this.path}.total`, this.setting.name, this.whole);
    if (total === 'damaged') await rm(`${this.path}.total`, { force: true });
    return typeof total === 'string' ? undefined : total;
  }

  isReady(): boolean {
    return this.hasTotal() || (this.setting.leads && gapsIn(this.whole, rangesIn(this.path)).length === 0);
  }

  async begin(): Promise<boolean> {
    if (this.isBegun) return false;
    this.isBegun = true;
    const { folder, name } = this.setting;
    await makeFolder(this.path);
    if (await folder.read(`${name}.json`)) return false;
    await folder.write(`${name}.json`, {
      blocks: this.round.count,
      points: this.round.points,
    } satisfies OpenRound);
    return true;
  }

  async missing(count: number): Promise<number[]> {
    if ((await this.merge()) || this.hasTotal()) return [];
    const [edges, gaps] = [shareEdges(this.round, count), gapsIn(this.whole, rangesIn(this.path))];
    let gap = 0;
    return [...Array(count).keys()].filter((shard) => {
      while (gaps[gap]?.end <= edges[shard]) gap++;
      return edges[shard] < edges[shard + 1] && gaps[gap]?.first < edges[shard + 1];
    });
  }

  async work({ index, count }: Shard): Promise<void> {
    const [first, end] = shareEdges(this.round, count).slice(index);
    const intact: Range[] = [];
    const touching = rangesIn(this.path).filter((range) => range.first < end && range.end > first);
    for await (const { sum } of this.intactParts(touching)) intact.push({ first: sum.first, end: sum.end });
    const gaps = gapsIn({ first, end }, intact);
    let done = end - first - lengthOf(gaps);
    for (const gap of gaps) {
      if (this.hasTotal()) return;
      await this.fill(gap, (blocks) => this.worker.onFraction((done + blocks) / (end - first)), count);
      done += gap.end - gap.first;
    }
  }

  /** Computes what is still missing, and replaces the parts by their total. */
  async finish(): Promise<Part> {
    for (;;) {
      const kept = await this.readTotal();
      if (kept) {
        // What a late writer leaves behind is never read.
        for (const path of [this.path, `${this.path}.json`])
          await rm(path, { recursive: true, force: true }).catch(() => {});
        return kept;
      }
      if (!this.merged && gapsIn(this.whole, rangesIn(this.path)).length > 0)
        await this.work({ index: 0, count: 1 });
      const total = this.round.count === 0 ? this.emptyPart(0) : await this.merge();
      this.merged = undefined;
      // The total is read back: where two processes round differently, all go on from the first one's bits.
      total?.sum.close();
      if (total) await writeFileOnce(`${this.path}.total`, encodePart(this.setting.name, total));
    }
  }

  private emptyPart(first: number): { sum: PartialSum; kernels: string[]; seconds: number } {
    return { sum: new PartialSum(first), kernels: [this.setting.kernels], seconds: 0 };
  }

  /** Removes damaged files, so that the names tell what is done. */
  private async *intactParts(ranges: readonly Range[]): AsyncGenerator<Part> {
    for await (const [range, part] of readParts(this.path, this.setting.name, ranges)) {
      if (part === 'damaged') await rm(join(this.path, partName(range)), { force: true });
      else if (part !== 'absent') yield part;
      this.worker.signal?.throwIfAborted();
    }
  }

  private async merge(): Promise<Part | undefined> {
    if (this.merged) return this.merged;
    const [sum, kernels] = [new PartialSum(0), new Set<string>()];
    let seconds = 0;
    for await (const part of this.intactParts(rangesIn(this.path))) {
      if (part.sum.first > sum.end || part.sum.end <= sum.end) continue;
      sum.append(part.sum);
      part.kernels.forEach((name) => kernels.add(name));
      seconds += part.seconds;
    }
    return (this.merged = sum.end === this.round.count ? { sum, kernels: [...kernels], seconds } : undefined);
  }

  /** Keeps one file for the gap, which each save replaces by a longer one. A stop or a failure saves too. */
  private async fill(gap: Range, onBlocks: (blocks: number) => void, shares: number): Promise<void> {
    const part = this.emptyPart(gap.first);
    const { sum } = part;
    const pace = new SavePace(shares);
    let saved = gap.first;
    const save = async () => {
      if (sum.end === saved) return;
      try {
        await this.begin();
        await writeFileAtomically(join(this.path, partName(sum)), encodePart(this.setting.name, part));
      } catch (error) {
        // Another process has merged the round, and taken the folder of parts away.
        if (!this.hasTotal()) throw error;
      }
      await rm(join(this.path, partName({ first: gap.first, end: saved })), { force: true });
      saved = sum.end;
    };
    try {
      await this.worker.extend(sum, gap.end, async (seconds) => {
        part.seconds = seconds;
        if (sum.end < gap.end) await pace.whenDue(save);
        onBlocks(sum.end - gap.first);
      });
    } catch (error) {
      await save();
      throw error;
    }
    // A process that is alone with the whole round needs no part beside the total.
    if (shares === 1 && this.setting.leads && lengthOf([gap]) === this.round.count) this.merged = part;
    else await save();
  }
}
