import type { KernelBinder } from './codegen/kernel-set.js';

/** Zeroed memory that kernels can address, aligned to a cache line. */
export class Block {
  private realView?: Float64Array;
  private intView?: Int32Array;

  constructor(
    readonly address: number,
    readonly length: number,
    private readonly memory: { readonly buffer: ArrayBufferLike },
    private readonly byteOffset: number,
  ) {}

  /** A later allocation may empty this view, so take it anew after one. */
  get reals(): Float64Array {
    if (!this.realView?.length)
      this.realView = new Float64Array(this.memory.buffer, this.byteOffset, this.length);
    return this.realView;
  }

  /** `length` doubles of the same memory, from the one at `first`. */
  part(first: number, length: number): Block {
    return new Block(this.address + 8 * first, length, this.memory, this.byteOffset + 8 * first);
  }

  /** The same memory as 32-bit integers. */
  get ints(): Int32Array {
    if (!this.intView?.length)
      this.intView = new Int32Array(this.memory.buffer, this.byteOffset, 2 * this.length);
    return this.intView;
  }
}

/** A column-major matrix of interleaved complex numbers, whose columns start `leading` elements apart. */
export interface MatrixView {
  readonly address: number;
  readonly leading: number;
}

/** C = A B or A† B, of `rows` by `columns`, summed over `depth`. */
export interface Product {
  readonly rows: number;
  readonly columns: number;
  readonly depth: number;
  readonly a: MatrixView;
  readonly b: MatrixView;
  readonly c: MatrixView;
  readonly adjoint?: boolean;
  /** Adds to C instead of replacing it. */
  readonly accumulate?: boolean;
}

/** Reads the lower triangle of `matrix`, which it may destroy, and writes ascending `values`. */
export type Eigensolver = (matrix: Block, values: Block, vectors: Block) => void;

/** The two operations on large matrices that cost n³. */
export interface DenseRoutines {
  multiply(product: Product): void;
  eigensolver(order: number): Eigensolver;
}

/** Shows a table to kernels in one or more runs of whole pieces. */
export type TableReader = (visit: (address: number, firstPiece: number, pieces: number) => void) => void;

/** The kernels with their memory, for one thread. Memory is released with the workspace. */
export interface Workspace {
  readonly lanes: number;
  /** The functions of a set, which is compiled on first use. */
  readonly kernels: KernelBinder;
  /** The system's LAPACK, where the back end has it. */
  readonly lapack?: DenseRoutines;
  /** Hears of each diagonalisation, for those who show the progress of work on large matrices. */
  readonly onDiagonalised?: () => void;
  /** Room for `length` doubles. */
  allocate(length: number): Block;
  /** Makes a large read-only table, which threads may share, readable by kernels. */
  attach(table: Float64Array, pieceLength: number): TableReader;
}

export function allocateInts(workspace: Workspace, values: ArrayLike<number>): Block {
  const block = workspace.allocate(Math.ceil(values.length / 2));
  block.ints.set(values);
  return block;
}

/** The bytes to reserve for `length` doubles: whole cache lines, and one more for a last vector to overrun. */
export function paddedBytes(length: number): number {
  return 64 * (Math.ceil(length / 8) + 1);
}
