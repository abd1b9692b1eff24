export { type BandPath, bandPath, type BandPathOptions, type PathTick } from './band-path.js';
export { bands } from './bands.js';
export { buildModel } from './build/build-model.js';
export type * from './build/definition.js';
export { type EncodedFiles, encodeTb } from './export/encode-tb.js';
export { classifyFile, type FileKind } from './files/kinds.js';
export { TooFewBands } from './construct/coverage.js';
export { wannieriseFiles, type FileOptions } from './construct/from-files.js';
export type * from './construct/types.js';
export type { FunctionOptions } from './functions/grid-functions.js';
export { wannierFunctions } from './functions/wannier-functions.js';
export { type FunctionPlan, type PlanOptions, planFunctions } from './states/plan.js';
export {
  STATE_OPTIONS,
  type StateOptions,
  type WannierisedStates,
  wannieriseStates,
} from './states/wannierise.js';
export { supercell } from './supercell.js';
export type { ReadLimits } from './memory.js';
export {
  PARSE_OPTIONS,
  type ParseOptions,
  type PositionFormula,
  SPIN_OPTIONS,
  type SpinOrder,
} from './options.js';
export { parseModel } from './parse-model.js';
export { decodeModel } from './store/decode.js';
export { encodeModel, type EncodeOptions } from './store/encode.js';
export { symmetrizeModel } from './symmetrize/symmetrize-model.js';
export type * from './symmetrize/types.js';
export { isWannierToolsInput } from './wanniertools/syntax.js';
export type { EnergyWindow, WannierOptions } from './construct/options.js';
export { SYMMETRIZE_OPTIONS, type SymmetrizeOptions } from './symmetrize/choose-group.js';
