export * from './charge.js';
export { checkPattern } from './check-pattern.js';
export type { LayerOptions, PlacedSpin } from './layers.js';
export { type OvfOptions, parseOvf } from './ovf/parse-ovf.js';
export { spinTexture } from './spin-texture.js';
export * from './transform.js';
export type * from './types.js';
