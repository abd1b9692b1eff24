// The kernel compiler, and the matrices that stay in its memory. All of it works on addresses and checks no bounds.
export { type Batch, createBatch, LARGEST_LANE_ORDER } from './batch.js';
export { denseRoutines } from './blocked/routines.js';
export { BUNDLE, BundleAlgebra, Bundles, ROW_BYTES, wholeBundles } from './bundles.js';
export { type Builder, type Kernel, kernel, times } from './codegen/builder.js';
export { Complex } from './codegen/complex.js';
export { exponential } from './codegen/exponential.js';
export { type KernelSet, kernelSet } from './codegen/kernel-set.js';
export type { Condition, Int, Real } from './codegen/values.js';
export type { Channel } from './fourier-table.js';
export { fourierSum, type FourierSum, type FourierTable, tableBytes, tabulate } from './fourier.js';
export { readLane, writeLane } from './matrix-functions.js';
export { Resident, ResidentAlgebra } from './resident.js';
export { canTransform, SparseFft } from './sparse-fft.js';
export { allocateInts, type Block, type Eigensolver, type Workspace } from './workspace.js';
