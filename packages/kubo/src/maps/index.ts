export { chernNumbers } from '../chern/chern-numbers.js';
export type * from '../chern/types.js';
export { curvatureAlongPath, curvatureOnGrid, curvatureOnPlane } from './curvature.js';
export type * from './types.js';
