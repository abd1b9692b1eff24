import type { Workspace } from './workspace.js';

/** Which kernels ran. Plain data, for results to carry. */
export interface BackendInfo {
  readonly name: 'wasm' | 'native';
  /** The k-points that one instruction works on. */
  readonly lanes: number;
  /** The LAPACK library that takes large matrices, if any. */
  readonly lapack?: string;
  /** Why a LAPACK library that was found is not used. hall's own kernels then take its place. */
  readonly lapackRefusal?: string;
  /** Why the native kernels were wanted but not used. */
  readonly fallbackReason?: string;
}

export interface Backend {
  readonly info: BackendInfo;
  /** Memory for the kernels of `@hall/linalg/kernels`, for one thread. */
  createWorkspace(): Workspace;
}
