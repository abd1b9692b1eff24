export type { EstimateOptions, HallEstimate } from './analysis/estimate.js';
export type { Filling, FillingOptions } from './analysis/filling.js';
export { type SpinList, textureSettings, type TextureSettings } from './analysis/settings.js';
export {
  topologicalHall,
  type TopologicalHall,
  TOPOLOGICAL_HALL_OPTIONS,
  type TopologicalHallOptions,
} from './analysis/topological-hall.js';
export { unfoldedBands, type UnfoldedBands, type UnfoldingOptions } from './analysis/unfolding.js';
export { collinearExchangeModel, type SplittingOptions } from './exchange/collinear.js';
export {
  doubleExchangeModel,
  type DoubleExchangeOptions,
  type LatticeName,
} from './exchange/double-exchange.js';
export { ferromagnetExchangeModel } from './exchange/ferromagnet.js';
export { projectField, PROJECTION_OPTIONS, type ProjectionOptions } from './exchange/projection.js';
export { decodeExchangeModel, encodeExchangeModel } from './exchange/store.js';
export { magneticSupercell } from './exchange/supercell.js';
export type * from './exchange/types.js';
export * from './field/index.js';
export * from './texture/index.js';
export type * from './types.js';
export type { ExchangeFit, FitSettings } from './field/fit/options.js';
export type { SpinFunction } from './texture/source.js';
