export {
  type CrystalModel,
  crystalModel,
  CRYSTAL_MODEL_OPTIONS,
  type CrystalModelOptions,
} from './crystal-model.js';
export { type DftExchange, dftExchangeModel } from './exchange-model.js';
export { DFT_EXCHANGE_OPTIONS, type DftExchangeOptions } from './exchange-plan.js';
export { ORDER_OPTIONS, type OrderOptions, type OrderRun, orderRuns } from './magnetic-orders.js';
export { MESH_OPTIONS, type MeshOptions } from './orbitals.js';
export { lowestOrder, type RankedOrder, type Ranking, rankOrders } from './ranking.js';
export type { Stage, WorkflowOptions } from './workflow.js';
export { keepInput } from './kept-input.js';
export { planResponses, type ProjectorOptions, type ResponseOptions } from './responses.js';
export {
  dftStage,
  forecastCrystalModel,
  forecastExchangeModel,
  forecastRanking,
  type ModelForecast,
  type StageForecast,
} from './forecast.js';
