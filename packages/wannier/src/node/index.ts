export {
  BUNDLED_MODELS,
  bundledModel,
  type BundledModelName,
  readModel,
  type ReadOptions,
} from './read-model.js';
