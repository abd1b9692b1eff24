export type { Backend, BackendInfo } from './backend.js';
export { blochMatrix } from './bloch-matrix.js';
export { ComplexMatrix } from './complex-matrix.js';
export * from './complex.js';
export {
  eigensystemsOfBatch,
  eigenvaluesOfBatch,
  hermitianEigensystem,
  multiply,
  type Eigensystem,
  type KernelOptions,
} from './matrix-functions.js';
export { PulayMixer } from './pulay.js';
export { wasmBackend } from './wasm-backend.js';
