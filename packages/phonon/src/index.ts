export { dynamicalMatrices, phononFrequencies, type DynamicsOptions } from './dynamics/matrices.js';
export type { Nac } from './dynamics/table.js';
export * from './files/index.js';
export type * from './model.js';
export * from './scph/index.js';
