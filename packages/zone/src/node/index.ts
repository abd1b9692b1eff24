export { forecastSums, type SumForecast } from './dry-run.js';
export type { LabelledEstimate } from './folder/labelled.js';
export type { RunOptions } from './folder/run-folder.js';
export { runStatus, type SumsStatus, type SumStatus } from './folder/status.js';
export { threadedRunner, type ThreadOptions, withRunner } from './threaded-runner.js';
