export { buildModel } from './build/build-model.js';
export type * from './build/definition.js';
export { supercell } from './supercell.js';
export type { ReadLimits } from './memory.js';
export type { ParseOptions, SpinOrder } from './options.js';
export { parseModel } from './parse-model.js';
export { decodeModel } from './store/decode.js';
export { encodeModel, type EncodeOptions } from './store/encode.js';
