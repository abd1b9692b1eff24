export { type CrystalModel, crystalModel, type CrystalModelOptions } from './crystal-model.js';
export { type DftExchange, dftExchangeModel, type DftExchangeOptions } from './exchange-model.js';
export { type OrderOptions, type OrderRun, orderRuns } from './magnetic-orders.js';
export type { MeshOptions } from './orbitals.js';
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
