// For hall's own packages, which pin the exact version. Nothing here is a public interface.
export * from './elements.js';
export * from './espresso/crystal.js';
export * from './espresso/namelist.js';
export * from './espresso/syntax.js';
export * from './notes.js';
export * from './options.js';
export * from './random.js';
export * from './special/gauss-legendre.js';
export * from './special/harmonics.js';
export * from './special/radial-table.js';
export * from './text/grid-text.js';
export { RESTORE_FILE } from './text/line-reader.js';
export * from './text/lines.js';
export { PairReader } from './text/pair-reader.js';
export * from './tiling.js';
export * from './vectors.js';
export * from './win/crystal.js';
export * from './win/syntax.js';
