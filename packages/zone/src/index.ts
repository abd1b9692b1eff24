export {
  GROUPS,
  type BlockSum,
  type Integrand,
  type IntegrandFactory,
  type KPoints,
  type ZoneTask,
} from './integrand.js';
export { localRunner, type LocalRunnerOptions, type ZoneRunner } from './runner.js';
export { sumOverZone, type ZoneSum, type ZoneSumOptions } from './sum.js';
