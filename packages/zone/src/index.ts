export {
  testSymmetry,
  PROBE_POINTS,
  type Departure,
  type FoundSymmetry,
  type Probe,
} from './test-symmetry.js';
export {
  GROUPS,
  type BlockSum,
  type Integrand,
  type IntegrandFactory,
  type KPoints,
  type MeshCell,
  type OutputTensor,
  type ZoneTask,
} from './integrand.js';
export { checkMesh, MAX_MESH } from './mesh.js';
export type { Convergence } from './refinement/goal.js';
export { localRunner, threadsThatFit, type LocalRunnerOptions, type ZoneRunner } from './runner.js';
export { startingMesh } from './starting-mesh.js';
export { sumOverZone, ZONE_SUM_OPTIONS, type ZoneSum, type ZoneSumOptions } from './sum.js';
export type { SumLabels } from './store.js';
export { pointsOf, totalTiming, type SumTiming } from './timing.js';
export { serveSums, sumOnWorkers } from './workers.js';
