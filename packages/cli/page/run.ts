// One calculation in its worker, and how far it has come.
import type { Progress } from '@hall/core';
import type { Settings } from './controls/settings.js';
import type { Job, News, Portrait } from './work/messages.js';
import { startWorker, WORKER_FAILED } from './work/start-worker.js';

export const startJobWorker = (): Worker => startWorker(new URL('./work/job-worker.js', import.meta.url));

export class Run {
  readonly startedAt = performance.now();
  stage = 'Starting…';
  diagonalised = 0;
  progress?: Progress;
  /** The pace of a sum counts from the first points that were done. */
  private first?: { readonly time: number; readonly done: number };
  secondsLeft?: number;
  /** Until it is shown. */
  portrait?: Portrait;
  isBroken = false;
  private workers: Worker[] = [];
  private readonly fail: () => void;

  constructor(
    private readonly worker: Worker,
    readonly settings: Settings,
    job: Job,
    listener: (run: Run, news: News) => void,
  ) {
    worker.onmessage = ({ data }: MessageEvent<News>) => {
      this.hear(data);
      listener(this, data);
    };
    this.fail = () => {
      this.isBroken = true;
      listener(this, { refusal: { text: WORKER_FAILED } });
    };
    worker.onerror = worker.onmessageerror = this.fail;
    worker.postMessage(job);
  }

  /** Gives up the worker, for another run. */
  release(): Worker {
    this.replaceWorkers([]);
    this.worker.onmessage = this.worker.onerror = this.worker.onmessageerror = null;
    return this.worker;
  }

  stop(): void {
    this.release().terminate();
  }

  private hear(news: News): void {
    if ('stage' in news) this.begin(news.stage);
    else if ('workers' in news) this.replaceWorkers(news.workers);
    else if ('isSumming' in news) this.begin('Summing over the zone:');
    else if ('diagonalised' in news) {
      if (this.progress) this.begin('Preparing the next sum…');
      this.diagonalised = news.diagonalised;
    } else if ('portrait' in news) this.portrait = news.portrait;
    else if ('progress' in news) this.advance(news.progress);
  }

  private replaceWorkers(ports: readonly MessagePort[]): void {
    for (const worker of this.workers) worker.terminate();
    this.workers = ports.map((port) => {
      const worker = startWorker(new URL('./work/sum-worker.js', import.meta.url));
      worker.onerror = worker.onmessageerror = this.fail;
      worker.postMessage(null, [port]);
      return worker;
    });
  }

  private begin(stage: string): void {
    this.stage = stage;
    this.diagonalised = 0;
    this.first = this.progress = this.secondsLeft = undefined;
  }

  private advance(progress: Progress): void {
    const { done, total } = (this.progress = progress);
    if (done === 0) return;
    const first = (this.first ??= { time: performance.now(), done });
    const seconds = (performance.now() - first.time) / 1000;
    if (seconds > 1 && done > first.done) this.secondsLeft = (seconds * (total - done)) / (done - first.done);
  }
}
