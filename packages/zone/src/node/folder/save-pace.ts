/** In ms: the first wait, what each further process adds to it to spare the file server, and the usual longest. */
const WAIT = { least: 500, perProcess: 10, most: 30_000 };

/** A wait is at least this many times as long as the quickest recent save. */
const WORK_PER_SAVE = 200;

/** Saves soon at first, and then when a tenth more work is done. */
export class SavePace {
  private readonly start = performance.now();
  private readonly least: number;
  private due: number;
  private lastCost = 0;

  constructor(processes: number) {
    this.least = WAIT.least + WAIT.perProcess * processes;
    this.due = this.start + this.least;
  }

  async whenDue(save: () => Promise<void>): Promise<void> {
    const asked = performance.now();
    if (asked < this.due) return;
    await save();
    const now = performance.now();
    // One slow save is a hiccup of the disk, and may not put off the next for long.
    const cost = Math.min(now - asked, this.lastCost || 5);
    this.lastCost = now - asked;
    this.due = now + Math.max(this.least, Math.min((now - this.start) / 10, WAIT.most), WORK_PER_SAVE * cost);
  }
}
