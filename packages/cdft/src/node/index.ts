export { EXAMPLE_INPUT, readDftInput, readUpf } from './read.js';
export type { ThreadOptions } from '@hall/runs/options';
export { threadedRunner } from './threaded-runner.js';
export {
  dftFingerprint,
  readDftState,
  scanFolder,
  scanStatus,
  type ScanStatus,
  writeDftState,
} from './scan-folder.js';
export { espressoFolder, readEspressoOrbitals } from './espresso-save.js';
export { readDftOrbitals, writeDftOrbitals } from './orbital-file.js';
export { pointFolder } from '@hall/runs/node';
export { type PseudoFolderOptions, readPseudoFolder } from './pseudo-folder.js';
export { type DftForecast, forecastDft, forecastOrbitals, type WorkForecast } from '../forecast/forecast.js';
export { machineRates, type MachineRates } from '../forecast/rates.js';
