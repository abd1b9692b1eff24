export * from './files/index.js';
export type * from './model.js';
export * from './scph/index.js';
