export * from './constants.js';
export * from './errors.js';
export * from './geometry.js';
export type * from './model.js';
export * from './operator.js';
export * from './operator-builder.js';
export type * from './result.js';
