// The kernel level, for hall's own packages, which pin this package's exact version.
// It works on raw addresses, checks no bounds and may change in any release.
export { createBatch, LARGEST_LANE_ORDER, type Batch } from './batch.js';
export { denseRoutines } from './blocked/routines.js';
export { BUNDLE, BundleAlgebra, Bundles, ROW_BYTES, wholeBundles } from './bundles.js';
export { fourierSum, tableBytes, tabulate, type FourierSum, type FourierTable } from './fourier.js';
export type { Channel } from './fourier-table.js';
export { MODE_LENGTH, theta } from './kernels/bose.js';
export { BROADENINGS } from './kernels/gyroscopic.js';
export { EVEN_STRENGTHS, STRENGTHS } from './kernels/transitions.js';
export { LevelSums, weightingReach, type LevelTerm } from './level-sums.js';
export type { Weighting } from './weighting.js';
export { readLane, writeLane } from './matrix-functions.js';
export { PulayMixer } from './pulay.js';
export { Resident, ResidentAlgebra } from './resident.js';
export { canTransform, SparseFft } from './sparse-fft.js';
export {
  allocateInts,
  type Block,
  type DenseRoutines,
  type Eigensolver,
  type Workspace,
} from './workspace.js';
