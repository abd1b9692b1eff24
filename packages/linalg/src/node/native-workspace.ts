import type { KernelBinder } from '../codegen/kernel-set.js';
import { Block, type DenseRoutines, paddedBytes, type TableReader, type Workspace } from '../workspace.js';

export interface NativeLibrary {
  readonly lanes: number;
  readonly kernels: KernelBinder;
  addressOf(array: Float64Array): number;
  /** See `TOGETHER_SOURCE`. */
  together(calls: BigInt64Array, count: number): number;
}

/** Kernels work in place on JavaScript buffers, which never move. */
export class NativeWorkspace implements Workspace {
  readonly lanes: number;
  readonly kernels: KernelBinder;
  readonly lapack?: DenseRoutines;
  /** Callers hold bare addresses, so the buffers must live as long as the workspace. */
  private readonly buffers: ArrayBufferLike[] = [];

  constructor(
    private readonly library: NativeLibrary,
    lapack?: (workspace: Workspace) => DenseRoutines,
  ) {
    this.lanes = library.lanes;
    this.kernels = library.kernels;
    this.lapack = lapack?.(this);
  }

  allocate(length: number): Block {
    const buffer = new ArrayBuffer(paddedBytes(length) + 64);
    const start = this.library.addressOf(new Float64Array(buffer));
    const offset = (64 - (start % 64)) % 64;
    this.buffers.push(buffer);
    return new Block(start + offset, length, { buffer }, offset);
  }

  attach(table: Float64Array, pieceLength: number): TableReader {
    this.buffers.push(table.buffer);
    const address = this.library.addressOf(table);
    return (visit) => visit(address, 0, table.length / pieceLength);
  }
}
