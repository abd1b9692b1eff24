export * from './analysis/index.js';
export * from './field/index.js';
export * from './texture/index.js';
export type * from './types.js';
