export {
  BUNDLED_MODELS,
  bundledModel,
  type BundledModelName,
  readModel,
  type ReadOptions,
} from './read-model.js';
export { findModelFiles } from './find-model.js';
export { writeModel, type WriteOptions, type WrittenModel } from './write-model.js';
export { readWannierFunctions } from './read-functions.js';
export { wannieriseSeed } from './wannierise-seed.js';
