export { type CrystalModel, crystalModel, type CrystalModelOptions } from './crystal-model.js';
export { type DftExchange, dftExchangeModel, type DftExchangeOptions } from './exchange-model.js';
export {
  type OrderOptions,
  type OrderRun,
  orderRuns,
  type RankedOrder,
  type Ranking,
  rankOrders,
} from './magnetic-orders.js';
export type { MeshOptions } from './orbitals.js';
export type { Stage, WorkflowOptions } from './workflow.js';
