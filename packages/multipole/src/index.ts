export {
  magneticOrder,
  multipoleBasis,
  type Amplitude,
  BASIS_OPTIONS,
  type BasisOptions,
  type BasisVector,
  type BlockLabel,
  type MultipoleBasis,
  type OrbitLabel,
} from './basis/multipole-basis.js';
export {
  candidateOrders,
  type Candidate,
  CANDIDATE_OPTIONS,
  type CandidateOptions,
  type CandidateOrders,
} from './candidates/candidates.js';
export {
  clusterMultipoles,
  type ClusterComponents,
  type ClusterMultipoles,
  CLUSTER_OPTIONS,
  type ClusterOptions,
} from './cluster.js';
export type { CrystalOptions } from './crystal/crystal.js';
export { decomposeOrder, type MultipoleDecomposition } from './decompose.js';
export type { OrbitWeights, WeightedBlock } from './orbit-weights.js';
export type { MultipoleType } from './harmonics.js';
export type { CrystalSettings, ParentGroup, Propagation } from './setting.js';
