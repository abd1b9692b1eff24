export { buildModel } from './build/build-model.js';
export type * from './build/definition.js';
export { supercell } from './supercell.js';
