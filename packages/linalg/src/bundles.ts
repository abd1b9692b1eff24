// Tall complex matrices, such as the plane-wave coefficients of many bands, with neighbouring columns in lanes.
import { KERNELS } from './kernels/index.js';
import type { Block, Workspace } from './workspace.js';

/** The columns that lie side by side. */
export const BUNDLE = 8;
export const ROW_BYTES = 16 * BUNDLE;
const ROW_LENGTH = 2 * BUNDLE;

/** The next multiple of a bundle. */
export const wholeBundles = (count: number): number => BUNDLE * Math.ceil(count / BUNDLE);

/** A matrix as [bundle][row][vector][re, im][lane]. Its rows, too, are a multiple of eight. */
export class Bundles {
  /** `step` is the doubles from one bundle to the next. */
  constructor(
    readonly block: Block,
    readonly lanes: number,
    readonly rows: number,
    readonly columns: number,
    readonly step = rows * ROW_LENGTH,
    private readonly first = 0,
  ) {}

  static allocate(workspace: Workspace, rows: number, columns: number): Bundles {
    return new Bundles(workspace.allocate(2 * rows * columns), workspace.lanes, rows, columns);
  }

  get count(): number {
    return this.columns / BUNDLE;
  }

  address(bundle = 0, row = 0): number {
    return this.block.address + 8 * (this.first + bundle * this.step + row * ROW_LENGTH);
  }

  /** The place of a real part in `block.reals`. The imaginary part lies `lanes` further on. */
  place(row: number, column: number): number {
    const within = 2 * (column & 7) - (column & (this.lanes - 1));
    return this.first + (column >> 3) * this.step + row * ROW_LENGTH + within;
  }

  /** A view of some rows and columns. */
  part(row: number, rows: number, column = 0, columns = this.columns): Bundles {
    return new Bundles(this.block, this.lanes, rows, columns, this.step, this.place(row, column));
  }

  someColumns(column: number, columns: number): Bundles {
    return this.part(0, this.rows, column, columns);
  }

  /** The same memory as a matrix of another shape, which must fit. */
  reshaped(rows: number, columns: number): Bundles {
    if (2 * rows * columns > this.block.length) throw new RangeError(`no room for ${rows}×${columns}`);
    return new Bundles(this.block, this.lanes, rows, columns);
  }

  clear(): void {
    for (let column = 0; column < this.columns; column += BUNDLE)
      this.block.reals.fill(0, this.place(0, column), this.place(this.rows, column));
  }

  /** Copies the top of a column to interleaved complex numbers, from the one at `first`. */
  readColumn(column: number, target: Float64Array, rows = this.rows, first = 0): Float64Array {
    const { lanes } = this;
    const values = this.block.reals;
    for (let to = 2 * first, from = this.place(0, column); rows > 0; rows--, from += ROW_LENGTH) {
      target[to++] = values[from];
      target[to++] = values[from + lanes];
    }
    return target;
  }

  writeColumn(column: number, source: Float64Array, rows = this.rows, first = 0): void {
    const { lanes } = this;
    const values = this.block.reals;
    for (let from = 2 * first, to = this.place(0, column); rows > 0; rows--, to += ROW_LENGTH) {
      values[to] = source[from++];
      values[to + lanes] = source[from++];
    }
  }

  /** Copies to a column-major matrix. */
  read(target: Float64Array): void {
    for (let j = 0; j < this.columns; j++) this.readColumn(j, target, this.rows, j * this.rows);
  }

  toColumns(): Float64Array {
    const columns = new Float64Array(2 * this.rows * this.columns);
    this.read(columns);
    return columns;
  }

  write(source: Float64Array): void {
    for (let j = 0; j < this.columns; j++) this.writeColumn(j, source, this.rows, j * this.rows);
  }
}

/** C ← keep C + factor (…). C is replaced by default. */
export interface Update {
  readonly keep?: number;
  readonly factor?: number;
}

/** Rows of one bundle that stay in the first-level cache, and bundles of them that stay in the second. */
const BLOCK_ROWS = 128;
const BLOCK_BUNDLES = 24;

export class BundleAlgebra {
  private readonly sums: Block;
  private strip?: Bundles;

  constructor(readonly workspace: Workspace) {
    this.sums = workspace.allocate(BUNDLE);
  }

  /** C ← A† B. With `upper`, the bundles below the diagonal are left as they are. */
  overlap(a: Bundles, b: Bundles, c: Bundles, options: Update & { upper?: boolean } = {}): void {
    const { keep = 0, factor = 1, upper } = options;
    const { bundleOverlap } = this.workspace.kernels(KERNELS);
    const block = b.count === 1 ? 8 * BLOCK_ROWS : BLOCK_ROWS;
    for (let first = 0; first < a.count; first += BLOCK_BUNDLES) {
      for (let top = 0; top < a.rows; top += block) {
        const rows = Math.min(block, a.rows - top);
        for (let j = upper ? first : 0; j < b.count; j++) {
          const bundles = Math.min(BLOCK_BUNDLES, (upper ? j + 1 : a.count) - first);
          // prettier-ignore
          bundleOverlap(rows, bundles, a.address(first, top), 8 * a.step, b.address(j, top),
            c.address(j, BUNDLE * first), top > 0 ? 1 : keep, factor);
        }
      }
    }
  }

  /** C ← A B */
  multiply(a: Bundles, b: Bundles, c: Bundles, { keep = 0, factor = 1 }: Update = {}): void {
    const { bundleProduct } = this.workspace.kernels(KERNELS);
    const deepest = BLOCK_ROWS / BUNDLE;
    for (let j = 0; j < b.count; j += BLOCK_BUNDLES) {
      const bundles = Math.min(BLOCK_BUNDLES, b.count - j);
      for (let p = 0; p < a.count; p += deepest) {
        // prettier-ignore
        bundleProduct(a.rows, Math.min(deepest, a.count - p), bundles, a.address(p), 8 * a.step,
          b.address(j, BUNDLE * p), 8 * b.step, c.address(j), 8 * c.step, p > 0 ? 1 : keep, factor);
      }
    }
  }

  /** A ← A B, for a square B. */
  rotate(a: Bundles, b: Bundles): void {
    if (!this.strip || this.strip.columns < b.columns)
      this.strip = Bundles.allocate(this.workspace, BLOCK_ROWS, b.columns);
    for (let top = 0; top < a.rows; top += BLOCK_ROWS) {
      const rows = a.part(top, Math.min(BLOCK_ROWS, a.rows - top));
      const product = this.strip.reshaped(rows.rows, b.columns);
      this.multiply(rows, b, product);
      this.copy(product, rows);
    }
  }

  /** C ← A */
  copy(a: Bundles, c: Bundles, { keep = 0, factor = 1 }: Update = {}): void {
    for (let j = 0; j < a.count; j++)
      this.workspace
        .kernels(KERNELS)
        .addScaled(a.rows * ROW_LENGTH, a.address(j), c.address(j), keep, factor);
  }

  /** Re Tr A† B */
  trace(a: Bundles, b: Bundles): number {
    const { lanes } = this.workspace;
    const kernels = this.workspace.kernels(KERNELS);
    let total = 0;
    for (let j = 0; j < a.count; j++) {
      kernels.laneProducts(a.rows * ROW_LENGTH, a.address(j), b.address(j), this.sums.address);
      for (let lane = 0; lane < lanes; lane++) total += this.sums.reals[lane];
    }
    return total;
  }
}
