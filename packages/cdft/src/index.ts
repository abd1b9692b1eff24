export { parseDftInput, type PseudopotentialFinder } from './input/pw.js';
export { type DftRunner, localRunner } from './orbitals/crew.js';
export type * from './pseudo/types.js';
export { parseUpf } from './pseudo/upf.js';
export { ConvergenceError, type DftControl, type DftOptions, runDft } from './run.js';
export type * from './types.js';
export { RYDBERG } from './units.js';
