import type { TaskControl } from '@hall/core';
import type { OutputFlags } from './deliver.js';
import { progressBar } from './progress.js';

export function withProgress<Result>(
  { quiet }: OutputFlags,
  work: (onProgress: TaskControl['onProgress']) => Promise<Result>,
): Promise<Result> {
  const bar = quiet ? undefined : progressBar();
  return work(bar?.update).finally(bar?.clear);
}
