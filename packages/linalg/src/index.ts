export type { Backend, BackendInfo } from './backend.js';
export { blochMatrix } from './bloch-matrix.js';
export { ComplexMatrix, type ComplexLike } from './complex-matrix.js';
export {
  eigensystemsOfBatch,
  eigenvaluesOfBatch,
  hermitianEigensystem,
  multiply,
  type Eigensystem,
  type KernelOptions,
} from './matrix-functions.js';
export { wasmBackend } from './wasm-backend.js';
