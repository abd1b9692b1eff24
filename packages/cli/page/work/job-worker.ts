// The worker that leads a calculation, one at a time. The page cancels it by ending it.
import { InputError, type Progress } from '@hall/core';
import type { Scan } from '@hall/plot/series';
import { materialScan } from './material.js';
import type { Job, MaterialModel, Refusal, SkyrmionModel, Tell } from './messages.js';
import { workerRunner } from './runner.js';
import { textureScan } from './skyrmion.js';

/** In ms. */
const PROGRESS_EVERY = 100;

let toldAt = -Infinity;
let percentTold: number | undefined;

/** Counts can come by the thousand. One that shows another percentage is always told, as the next may be far off. */
const tell: Tell = (news) => {
  if ('progress' in news || 'diagonalised' in news) {
    const percent = 'progress' in news ? Math.floor((100 * news.progress.done) / news.progress.total) : -1;
    if (percent === percentTold && performance.now() - toldAt < PROGRESS_EVERY) return;
    [toldAt, percentTold] = [performance.now(), percent];
  }
  postMessage(news, { transfer: 'workers' in news ? news.workers : [] });
};

async function run({ command, model, modelKey, sum: { threads, ...sum } }: Job): Promise<Scan> {
  const onProgress = (progress: Progress) => tell({ progress });
  const options = { ...sum, runner: workerRunner(threads, tell), onProgress };
  return command === 'skyrmion'
    ? textureScan(model as SkyrmionModel, options, tell)
    : materialScan(model as MaterialModel, modelKey, options, tell);
}

function refusalOf(error: unknown): Refusal {
  if (!(error instanceof InputError)) return { text: `The calculation failed. ${String(error)}` };
  return { file: error.file, text: error.message };
}

onmessage = ({ data }: MessageEvent<Job>) =>
  run(data).then(
    (scan) => tell({ scan }),
    (error) => tell({ refusal: refusalOf(error) }),
  );
