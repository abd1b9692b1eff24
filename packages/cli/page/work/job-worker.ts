// The worker that leads a calculation, one at a time. The page cancels it by ending it.
import { InputError, type Progress } from '@hall/core';
import type { Scan } from '../../src/scan/series.js';
import { workerRunner } from './crew.js';
import { materialScan } from './material.js';
import type { Job, MaterialModel, Refusal, SkyrmionModel, Tell } from './messages.js';
import { textureScan } from './skyrmion.js';

/** In ms. */
const PROGRESS_EVERY = 100;

const tell: Tell = (news) => postMessage(news);

async function run({ command, model, modelKey, sum: { threads, ...sum } }: Job): Promise<Scan> {
  let told = -Infinity;
  function onProgress(progress: Progress): void {
    if (performance.now() - told < PROGRESS_EVERY) return;
    told = performance.now();
    tell({ progress });
  }
  const options = { ...sum, runner: workerRunner(threads), onProgress };
  return command === 'skyrmion'
    ? textureScan(model as SkyrmionModel, options, tell)
    : materialScan(model as MaterialModel, modelKey, options, tell);
}

function refusalOf(error: unknown): Refusal {
  if (!(error instanceof InputError)) return { place: '', text: `The calculation failed. ${String(error)}` };
  const text = `${error.problem}. ${error.remedy}`;
  return { place: error.message.slice(0, -text.length), text };
}

onmessage = ({ data }: MessageEvent<Job>) =>
  run(data).then(
    (scan) => tell({ scan }),
    (error) => tell({ refusal: refusalOf(error) }),
  );
