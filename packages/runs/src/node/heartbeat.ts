// Tells a rank that waits whether anyone is still working, however long a piece of work takes. Each rank that
// works touches one file now and then, from a thread of its own.
import { closeSync, fstatSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { startThread } from './start-thread.js';

/** In s. */
const PATIENCE = 120;
const BEATS_IN_PATIENCE = 8;

/** The rounds that this process is waiting for. */
let idle: Int32Array | undefined;
const beating = new Set<string>();

export class Heartbeat {
  private readonly file: string;
  /** In ms. It grows with the ranks, so that the file is touched 100 times a second at most. */
  private readonly patience: number;

  constructor(folder: string, ranks: number) {
    this.file = join(folder, '.alive');
    const given = Number(process.env.HALL_PATIENCE);
    this.patience = 1000 * (given > 0 ? given : Math.max(PATIENCE, (BEATS_IN_PATIENCE * ranks) / 100));
    idle ??= new Int32Array(new SharedArrayBuffer(4));
    if (beating.has(this.file)) return;
    beating.add(this.file);
    const workerData = { file: this.file, idle, every: this.patience / BEATS_IN_PATIENCE };
    startThread(new URL('./heartbeat-thread.js', import.meta.url), workerData).unref();
  }

  /** Opening the file makes NFS ask its server. Only changes count, so clocks need not agree. */
  private lastBeat(): number {
    const descriptor = openSync(this.file, 'a');
    try {
      return fstatSync(descriptor).mtimeMs;
    } finally {
      closeSync(descriptor);
    }
  }

  async whileIdle(wait: (isAnyoneWorking: () => boolean) => Promise<void>): Promise<void> {
    let [beat, checked] = [this.lastBeat(), performance.now()];
    Atomics.add(idle!, 0, 1);
    try {
      await wait(() => {
        if (performance.now() - checked < this.patience) return true;
        const before = beat;
        [beat, checked] = [this.lastBeat(), performance.now()];
        return beat !== before;
      });
    } finally {
      Atomics.sub(idle!, 0, 1);
    }
  }
}
