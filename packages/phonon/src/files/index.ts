export { buildPhononModel, type Spring, type SpringAtom, type SpringModel } from './build.js';
export type { Masses } from './masses.js';
export { PHONON_FILE_OPTIONS } from './options.js';
export type { PhononFileOptions, SumRule } from './options.js';
export { parsePhononModel } from './parse.js';
