// Three-dimensional FFTs of functions that have only some plane waves, one plane of the grid at a time.
import type { Vec3 } from '@hall/core';
import { modulo } from '@hall/core/math';
import { BUNDLE, ROW_BYTES } from './bundles.js';
import { INNER_RADICES, OUTER_RADICES } from './kernels/fft.js';
import { KERNELS } from './kernels/index.js';
import { allocateInts, type Block, type Workspace } from './workspace.js';

/** The radices in the order of the passes: as few as possible, and then as even as possible. */
function radicesOf(length: number): number[] | undefined {
  const completions = (rest: number, largest: number): number[][] => [
    ...(rest === 1 || OUTER_RADICES.includes(rest) ? [[rest]] : []),
    ...INNER_RADICES.filter((radix) => radix <= largest && rest % radix === 0).flatMap((radix) =>
      completions(rest / radix, radix).map((tail) => [radix, ...tail]),
    ),
  ];
  const cost = (radices: number[]) => radices.reduce((sum, radix) => sum + 100 + radix, 0);
  return OUTER_RADICES.filter((radix) => length % radix === 0)
    .flatMap((radix) => completions(length / radix, Infinity).map((tail) => [radix, ...tail]))
    .sort((a, b) => cost(a) - cost(b) || b[0] - a[0])[0];
}

/** Whether a length is at least 2, and has no prime factor above 7. */
export const canTransform = (length: number): boolean => length > 1 && radicesOf(length) !== undefined;

/** The byte offset of an element of a line, or −1. */
type Layout = (line: number, index: number) => number;

/** The transforms along one axis, between two layouts. */
class Axis {
  private readonly radices: Block;
  private readonly twiddles: Block;
  private readonly scratch: Block;
  /** The element that each entry of a source table, and of a target table, stands for. */
  private readonly sourceOrder: number[];
  private readonly targetOrder: number[];
  /** Source and target towards real space, then the same for the way back. */
  private readonly tables: Block[];
  private lines = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly length: number,
    mostLines: number,
  ) {
    const radices = radicesOf(length)!;
    const [first, last, inner] = [radices[0], radices.at(-1)!, radices.slice(1, -1)];
    this.radices = allocateInts(workspace, [inner.length, first, last, ...inner]);
    const angles: number[] = [];
    let span = first;
    for (const radix of radices.slice(1)) {
      for (let j = 0; j < span; j++)
        for (let q = 1; q < radix; q++) angles.push((2 * Math.PI * j * q) / (span * radix));
      span *= radix;
    }
    this.twiddles = workspace.allocate(2 * angles.length);
    this.twiddles.reals.set(angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]));
    this.scratch = workspace.allocate(2 * workspace.lanes * (length + 2));
    this.sourceOrder = Array.from({ length }, (_, place) => {
      let index = 0;
      for (const radix of radices)
        [index, place] = [index * radix + (place % radix), Math.floor(place / radix)];
      return index;
    });
    this.targetOrder = Array.from(
      { length },
      (_, at) => Math.floor(at / last) + ((at % last) * length) / last,
    );
    this.tables = [0, 1, 2, 3].map(() => workspace.allocate(Math.ceil((mostLines * length) / 2)));
  }

  plan(lines: number, waves: Layout, points: Layout): void {
    const { length, sourceOrder, targetOrder } = this;
    const [fromWaves, toPoints, fromPoints, toWaves] = this.tables.map(({ ints }) => ints);
    this.lines = lines;
    for (let line = 0, at = 0; line < lines; line++) {
      for (let entry = 0; entry < length; entry++, at++) {
        fromWaves[at] = waves(line, sourceOrder[entry]);
        toPoints[at] = points(line, targetOrder[entry]);
        // The transform with the other sign is that of the mirrored line.
        fromPoints[at] = points(line, (length - sourceOrder[entry]) % length);
        toWaves[at] = waves(line, targetOrder[entry]);
      }
    }
  }

  run(direction: 'toPoints' | 'toWaves', source: number, target: number): void {
    const first = direction === 'toPoints' ? 0 : 2;
    // prettier-ignore
    this.workspace.kernels(KERNELS).transformLines(this.lines, this.length, this.radices.address, this.twiddles.address,
      source, this.tables[first].address, target, this.tables[first + 1].address, this.scratch.address);
  }
}

/**
 * f(x) = Σ_G c_G exp(2πi G·x) and c_G = Σ_x f(x) exp(−2πi G·x), which leaves out the factor 1/points.
 * Lines that hold no plane wave are skipped, and only one plane of real space exists at a time.
 */
export class SparseFft {
  /** For each channel, the current plane as [y][x][re, im][lane]. */
  readonly planes: Block[];
  private readonly axes: Axis[];
  /** For each channel, [z][stick]. A stick is a line along z that holds plane waves. */
  private readonly sticks: Block[];
  private stickCount = 0;

  /** `mostSticks` bounds the distinct pairs of first two indices among the plane waves. */
  constructor(
    private readonly workspace: Workspace,
    readonly grid: Vec3,
    channels: number,
    private readonly mostSticks = grid[0] * grid[1],
  ) {
    const room = (elements: number) =>
      Array.from({ length: channels }, () => workspace.allocate(2 * workspace.lanes * elements));
    this.planes = room(grid[0] * grid[1]);
    this.sticks = room(mostSticks * grid[2]);
    this.axes = [grid[1], grid[0], mostSticks].map((lines, axis) => new Axis(workspace, grid[axis], lines));
  }

  /** Sets the plane waves, as three indices for each row of a bundle. No two may be equal modulo the grid. */
  plan(indices: Int32Array): void {
    const [nx, ny, nz] = this.grid;
    const size = 16 * this.workspace.lanes;
    const stickAt = new Int32Array(nx * ny).fill(-1);
    const rowAt = new Int32Array(this.mostSticks * nz).fill(-1);
    const isColumn = new Uint8Array(nx);
    let sticks = 0;
    for (let row = 0; 3 * row < indices.length; row++) {
      const x = modulo(indices[3 * row], nx);
      const at = x + nx * modulo(indices[3 * row + 1], ny);
      if (stickAt[at] < 0) stickAt[at] = sticks++;
      isColumn[x] = 1;
      rowAt[stickAt[at] * nz + modulo(indices[3 * row + 2], nz)] = row;
    }
    if (sticks > this.mostSticks)
      throw new RangeError(`${sticks} sticks exceed the room for ${this.mostSticks}`);
    this.stickCount = sticks;
    const columns = [...isColumn.keys()].filter((x) => isColumn[x]);
    const offset = (index: number, bytes: number) => (index < 0 ? -1 : index * bytes);
    const point: Layout = (y, x) => (x + nx * y) * size;
    this.axes[0].plan(ny, (y, x) => (isColumn[x] ? point(y, x) : -1), point);
    this.axes[1].plan(
      columns.length,
      (column, y) => offset(stickAt[columns[column] + nx * y], size),
      (column, y) => point(y, columns[column]),
    );
    this.axes[2].plan(
      sticks,
      (stick, z) => offset(rowAt[stick * nz + z], ROW_BYTES),
      (stick, z) => (stick + sticks * z) * size,
    );
  }

  /**
   * Takes the bundles at `sources` to real space, lets `visit` read and write each plane, and takes the planes
   * back to the bundles at `targets`. The lanes hold the columns from `firstColumn`.
   */
  sweep(
    sources: readonly number[],
    visit: (z: number, firstColumn: number) => void,
    targets: readonly number[] = [],
    columns = BUNDLE,
  ): void {
    const [alongX, alongY, alongZ] = this.axes;
    const { planes, sticks, workspace } = this;
    const layerBytes = 16 * workspace.lanes * this.stickCount;
    for (let first = 0; first < columns; first += workspace.lanes) {
      sources.forEach((source, c) => alongZ.run('toPoints', source + 16 * first, sticks[c].address));
      for (let z = 0; z < this.grid[2]; z++) {
        for (let c = 0; c < sources.length; c++) {
          alongY.run('toPoints', sticks[c].address + z * layerBytes, planes[c].address);
          alongX.run('toPoints', planes[c].address, planes[c].address);
        }
        visit(z, first);
        for (let c = targets.length - 1; c >= 0; c--) {
          alongX.run('toWaves', planes[c].address, planes[c].address);
          alongY.run('toWaves', planes[c].address, sticks[c].address + z * layerBytes);
        }
      }
      targets.forEach((target, c) => alongZ.run('toWaves', sticks[c].address, target + 16 * first));
    }
  }
}
