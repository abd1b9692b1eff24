// How the processes of one run divide a round. They meet only in the folder, and take no locks: work that is
// done twice gives the same file twice.
import { type RunRole, type Shard, UnfinishedRun } from '@hall/core/node';
import { setTimeout as sleep } from 'node:timers/promises';
import { Heartbeat } from './heartbeat.js';
import { checkRole, leads } from './role.js';

export interface SharedWork {
  /** Roughly, on one core. */
  readonly seconds: number;
  /** Whether a rank can stop waiting. It is asked often. */
  isReady(): boolean;
  /** Does what is missing of a share. */
  work(share: Shard): Promise<void>;
  /** Which of so many shards have work left. */
  missing(count: number): Promise<number[]>;
  /** Records that shards have been asked for, and says whether that is news. */
  begin(): Promise<boolean>;
}

/** A round that takes less is not worth a wait in the queue. */
const LEAST_SECONDS = 60;

/** The roles that have a round behind them. The stages of one calculation are given the same role. */
const underWay = new WeakSet<RunRole>();

export class Team {
  private readonly heartbeat?: Heartbeat;

  constructor(
    folder: string,
    readonly role: RunRole = { kind: 'alone' },
  ) {
    checkRole(role);
    if (role.kind === 'rank') this.heartbeat = new Heartbeat(folder, role.count);
  }

  get leads(): boolean {
    return leads(this.role);
  }

  /** Among how many processes a round is divided. */
  get size(): number {
    return 'index' in this.role ? this.role.count : 1;
  }

  /**
   * Plays this process's part in a round, which is undefined if it is finished already. If this resolves, the
   * process goes on as if alone: it does whatever is still missing, and reads the rest.
   */
  async share(round: SharedWork | undefined, signal?: AbortSignal): Promise<void> {
    if (round) await this.takePart(round, signal);
    underWay.add(this.role);
  }

  private async takePart(round: SharedWork, signal?: AbortSignal): Promise<void> {
    const { role } = this;
    if (role.kind === 'alone') return;
    if (role.kind === 'merge' || role.kind === 'survey') {
      const missing = await round.missing(role.count ?? 1);
      if (missing.length === 0) return;
      const isNext = (await round.begin()) && underWay.has(role);
      if (isNext && role.kind === 'merge' && round.seconds < (role.leastSeconds ?? LEAST_SECONDS)) return;
      throw new UnfinishedRun(isNext ? 'next-round' : 'missing', missing);
    }
    await round.work(role);
    if (role.kind === 'shard') throw new UnfinishedRun('share-done');
    await this.waitFor(round, signal);
  }

  private async waitFor(round: SharedWork, signal?: AbortSignal): Promise<void> {
    const start = performance.now();
    await this.heartbeat!.whileIdle(async (isAnyoneWorking) => {
      while (!round.isReady()) {
        if (!isAnyoneWorking()) throw new UnfinishedRun('stalled', await round.missing(this.size));
        // In ms. Many ranks ask less often, to spare the file server.
        await sleep(Math.min(2 + this.size / 20 + (performance.now() - start) / 20, 2000));
        signal?.throwIfAborted();
      }
    });
  }
}
