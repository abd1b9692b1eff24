export { forecastSums, type SumForecast } from './dry-run.js';
export type { LabelledEstimate } from './folder/labelled.js';
export type { RunOptions } from './folder/sums-folder.js';
export { runStatus, type SumsStatus, type SumStatus } from './folder/status.js';
export type { ThreadOptions } from '@hall/runs/options';
export { threadedRunner, withRunner } from './threaded-runner.js';
