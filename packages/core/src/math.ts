// Numbers, vectors and periodic cells: the small algebra that the methods share.
export * from './numbers.js';
export * from './pairs.js';
export * from './random.js';
export * from './spheres.js';
export * from './tiling.js';
export * from './vectors.js';
