// Atomic functions in plane waves: spherical harmonics and Bessel transforms.
export * from './special/harmonics.js';
export * from './special/radial-table.js';
