import type { Vec3 } from '@hall/core';
import type { Batch } from './batch.js';
import type { DenseTable } from './fourier-table.js';
import { CHUNK, TERM_BYTES } from './kernels/fourier.js';
import { KERNELS } from './kernels/index.js';
import { allocateInts, type Block, type TableReader, type Workspace } from './workspace.js';

/** exp(2πi k R) for every integer R up to a range. */
class AxisPhases {
  readonly cos: Float64Array;
  readonly sin: Float64Array;

  constructor(cells: readonly Vec3[], axis: number) {
    const range = cells.reduce((most, cell) => Math.max(most, Math.abs(cell[axis])), 0);
    this.cos = new Float64Array(range + 1).fill(1);
    this.sin = new Float64Array(range + 1);
  }

  setK(k: number): void {
    const { cos, sin } = this;
    const c = Math.cos(2 * Math.PI * k);
    const s = Math.sin(2 * Math.PI * k);
    for (let r = 1; r < cos.length; r++) {
      cos[r] = cos[r - 1] * c - sin[r - 1] * s;
      sin[r] = sin[r - 1] * c + cos[r - 1] * s;
    }
  }
}

/** Sums out one axis, the last one on which the sorted `cells` still differ. */
class AxisSum {
  /** One cell for each group of terms that the sum merges. */
  readonly remaining: Vec3[] = [];
  private readonly axisPhases: AxisPhases;
  private readonly steps: Int32Array;
  private readonly phases: Block;
  private readonly groupEnds: Block;

  constructor(
    private readonly workspace: Workspace,
    cells: readonly Vec3[],
    axis: number,
  ) {
    const ends: number[] = [];
    cells.forEach((cell, index) => {
      if (cell.slice(0, axis).every((r, a) => r === cells[index + 1]?.[a])) return;
      ends.push(index + 1);
      this.remaining.push(cell);
    });
    this.axisPhases = new AxisPhases(cells, axis);
    this.steps = Int32Array.from(cells, (cell) => cell[axis]);
    this.phases = workspace.allocate(2 * cells.length);
    this.groupEnds = allocateInts(workspace, ends);
  }

  setK(k: number): void {
    const { steps, axisPhases } = this;
    const phases = this.phases.reals;
    axisPhases.setK(k);
    for (let term = 0; term < steps.length; term++) {
      phases[2 * term] = axisPhases.cos[Math.abs(steps[term])];
      phases[2 * term + 1] = Math.sign(steps[term]) * axisPhases.sin[Math.abs(steps[term])];
    }
  }

  run(chunks: number, input: number, output: number): void {
    const { remaining, groupEnds, phases } = this;
    this.workspace
      .kernels(KERNELS)
      .sumAxis(chunks, input, remaining.length, groupEnds.address, phases.address, output);
  }
}

/** For each pair of reals, the element that it fills and the mirror of that. Padding goes to a spare one. */
function elementPlaces({ order, channels, chunks }: DenseTable): Int32Array {
  const places = new Int32Array(chunks * CHUNK).fill(channels * order * order);
  let at = 0;
  for (let channel = 0; channel < channels; channel++) {
    for (let i = 0; i < order; i++) {
      for (let j = 0; j <= i; j++) {
        places[at++] = (channel * order + j) * order + i;
        places[at++] = (channel * order + i) * order + j;
      }
    }
  }
  return places;
}

/**
 * Evaluates a table at any k-points. It keeps the sum over R_3 while k_3 stays the same, and that over R_2
 * while k_2 does too, so points are cheapest in the order of a mesh with k_1 running fastest.
 */
export class DenseFourierSum {
  readonly matrices: Block;
  private readonly readTable: TableReader;
  private readonly toPlane: AxisSum;
  private readonly toLine: AxisSum;
  private readonly plane: Block;
  private readonly lines: Block;
  private readonly lineBytes: number;
  private readonly steps: Int32Array;
  private readonly allPhases: AxisPhases[];
  private readonly weights: Block;
  private readonly scatteredWeights: Block;
  private readonly places: Block;
  private k2 = NaN;
  private k3 = NaN;
  /** Where among `lines` the line at (k2, k3) is. */
  private slot = 0;

  constructor(
    private readonly batch: Batch,
    private readonly table: DenseTable,
  ) {
    const { workspace, lanes, order } = batch;
    const termLength = 2 * CHUNK * table.chunks;
    this.readTable = workspace.attach(table.values, 2 * CHUNK * table.cells.length);
    this.toPlane = new AxisSum(workspace, table.cells, 2);
    this.toLine = new AxisSum(workspace, this.toPlane.remaining, 1);
    this.steps = Int32Array.from(this.toLine.remaining, (cell) => cell[0]);
    this.allPhases = [0, 1, 2].map((axis) => new AxisPhases(table.cells, axis));
    this.scatteredWeights = workspace.allocate(2 * table.cells.length * lanes);
    this.plane = workspace.allocate(termLength * this.toPlane.remaining.length);
    this.lines = workspace.allocate(termLength * this.steps.length * lanes);
    this.lineBytes = 8 * termLength * this.steps.length;
    this.weights = workspace.allocate(2 * this.steps.length * lanes * lanes);
    this.places = allocateInts(workspace, elementPlaces(table));
    this.matrices = workspace.allocate(2 * lanes * (table.channels * order * order + 1));
  }

  evaluate(points: Float64Array, first: number, count: number): void {
    const { batch, steps, lineBytes, slot } = this;
    const [lastPhases] = this.allPhases;
    const { lanes } = batch;
    const weights = this.weights.reals;
    const lineWeights = 2 * steps.length * lanes;
    const end = 3 * (first + count);

    let [newLines, newPlanes] = [0, 0];
    for (let at = 3 * first + 3; at < end; at += 3) {
      if (points[at + 1] !== points[at - 2] || points[at + 2] !== points[at - 1]) newLines++;
      if (points[at + 2] !== points[at - 1]) newPlanes++;
    }
    if (2 * newPlanes >= lanes) return this.sumScattered(points, first, count);
    // The lines of a batch lie side by side. The one that is kept stays where it is if the rest fit after it.
    const continues = points[3 * first + 1] === this.k2 && points[3 * first + 2] === this.k3;
    const firstSlot = continues && slot + newLines < lanes ? slot : 0;
    if (continues && firstSlot !== slot) {
      this.lines.reals.copyWithin(0, (slot * lineBytes) / 8, ((slot + 1) * lineBytes) / 8);
    }
    this.slot = continues ? firstSlot : -1;

    weights.fill(0, 0, (newLines + 1) * lineWeights);
    for (let at = 3 * first, lane = 0; at < end; at += 3, lane++) {
      if (points[at + 1] !== this.k2 || points[at + 2] !== this.k3)
        this.sumLine(points[at + 1], points[at + 2]);
      lastPhases.setK(points[at]);
      const start = (this.slot - firstSlot) * lineWeights + lane;
      for (let term = 0; term < steps.length; term++) {
        weights[start + 2 * term * lanes] = lastPhases.cos[steps[term]];
        weights[start + (2 * term + 1) * lanes] = -lastPhases.sin[steps[term]];
      }
    }
    // prettier-ignore
    batch.kernels(KERNELS).sumLines(this.table.chunks, 2 * steps.length, newLines + 1,
      this.lines.address + firstSlot * lineBytes, lineBytes,
      this.weights.address, this.places.address, this.matrices.address);
  }

  /** Points that share no plane, as on a path, share one pass over the whole table instead. */
  private sumScattered(points: Float64Array, first: number, count: number): void {
    const { batch, scatteredWeights, places, matrices } = this;
    const { cells } = this.table;
    const { lanes } = batch;
    const weights = scatteredWeights.reals.fill(0);
    for (let lane = 0; lane < count; lane++) {
      this.allPhases.forEach((phases, axis) => phases.setK(points[3 * (first + lane) + axis]));
      for (let term = 0; term < cells.length; term++) {
        let re = 1;
        let im = 0;
        for (let axis = 0; axis < 3; axis++) {
          const step = cells[term][axis];
          const cos = this.allPhases[axis].cos[Math.abs(step)];
          const sin = Math.sign(step) * this.allPhases[axis].sin[Math.abs(step)];
          const turned = re * cos - im * sin;
          im = re * sin + im * cos;
          re = turned;
        }
        weights[2 * term * lanes + lane] = re;
        weights[(2 * term + 1) * lanes + lane] = -im;
      }
    }
    // prettier-ignore
    this.readTable((address, firstChunk, chunks) => batch.kernels(KERNELS).sumLines(chunks, 2 * cells.length, 1, address, 0,
      scatteredWeights.address, places.address + 4 * CHUNK * firstChunk, matrices.address));
  }

  private sumLine(k2: number, k3: number): void {
    const { toPlane, toLine, plane } = this;
    if (k3 !== this.k3) {
      const chunkBytes = TERM_BYTES * toPlane.remaining.length;
      toPlane.setK(k3);
      this.readTable((address, first, chunks) =>
        toPlane.run(chunks, address, plane.address + first * chunkBytes),
      );
    }
    toLine.setK(k2);
    toLine.run(this.table.chunks, plane.address, this.lines.address + ++this.slot * this.lineBytes);
    this.k2 = k2;
    this.k3 = k3;
  }
}
