export * from './charge.js';
export { checkPattern } from './check-pattern.js';
export type { LayerOptions, PlacedSpin } from './layers.js';
export { spinTexture } from './spin-texture.js';
export * from './transform.js';
export type * from './types.js';
