import type { Batch, Block } from '@hall/linalg/kernels';
import { KERNELS } from './kernels/index.js';
import { ROW_MULTIPLE } from './kernels/occupation.js';
import { polynomialPieces, SHAPES, type Weighting } from './weighting.js';

/** At zero temperature a band this close to the Fermi level, in eV, is half filled whatever the rounding. */
const TIE = 1e-10;

const padded = (length: number) => ROW_MULTIPLE * Math.ceil(length / ROW_MULTIPLE);

/** The distance from a level beyond which a band counts fully or not at all. */
export function weightingReach({ shape, width }: Weighting): number {
  return Math.max(SHAPES[shape].reach * width, TIE);
}

/** Adds `length` of each band's values, starting at `from`, to the outputs from `to` on. */
export interface LevelTerm {
  readonly weighting: Weighting;
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

export interface LevelSumsShape {
  /** In ascending order. */
  readonly levels: readonly number[];
  readonly terms: readonly LevelTerm[];
  readonly groups: number;
}

/** What a term takes: its sums, as differences between levels, and the call that adds a batch to them. */
interface Accumulator extends LevelTerm {
  readonly differences: Block;
  add(energies: Block, count: number, bands: number): void;
}

/** Accumulates Σ_k w_k Σ_n W(E_nk − μ) X_nk for every Fermi level μ, apart for each group of k-points. */
export class LevelSums {
  /** The X of one batch, [band][width][lane], for the caller to fill. */
  readonly values: Block;
  readonly width: number;
  readonly outputs: number;
  /** No band above this energy counts. */
  readonly ceiling: number;
  private readonly blocks: Record<'levels' | 'weights' | 'groups' | 'row' | 'filling', Block>;
  private readonly accumulators: Accumulator[];

  constructor(
    private readonly batch: Batch,
    private readonly shape: LevelSumsShape,
  ) {
    const { workspace, order, lanes } = batch;
    const { levels, terms } = shape;
    const most = (of: (term: LevelTerm) => number) => Math.max(0, ...terms.map(of));
    this.width = most(({ from, length }) => from + length);
    this.outputs = most(({ to, length }) => to + length);
    this.ceiling = levels[levels.length - 1] + most(({ weighting }) => weightingReach(weighting));
    this.values = workspace.allocate(order * this.width * lanes);
    this.blocks = {
      levels: workspace.allocate(levels.length),
      weights: workspace.allocate(lanes),
      groups: workspace.allocate(lanes),
      row: workspace.allocate(padded(this.width)),
      filling: workspace.allocate(levels.length + 2),
    };
    this.blocks.levels.reals.set(levels);
    const tables = new Map<Weighting['shape'], Block>();
    this.accumulators = terms.map((term) => this.accumulator(term, tables));
  }

  private accumulator(term: LevelTerm, tables: Map<Weighting['shape'], Block>): Accumulator {
    const { workspace, lanes } = this.batch;
    const { shape, width } = term.weighting;
    const levelCount = this.shape.levels.length;
    const differences = workspace.allocate(this.shape.groups * (levelCount + 1) * padded(term.length));
    if (shape !== 'fermi' && !tables.has(shape)) {
      const pieces = polynomialPieces(SHAPES[shape]);
      tables.set(shape, workspace.allocate(pieces.length)).get(shape)!.reals.set(pieces);
    }
    const reach = weightingReach(term.weighting);
    const { full, isDensity } = SHAPES[shape];
    const add = workspace.kernels(KERNELS)[shape === 'fermi' ? 'addOccupied' : 'addWeighted'];
    const values = this.values.address + 8 * lanes * term.from;
    const pieces = tables.get(shape)?.address ?? 0;
    const { levels, weights, groups, row, filling } = this.blocks;
    return {
      ...term,
      differences,
      // prettier-ignore
      add: (energies, count, bands) => add(lanes, count, bands, energies.address, values, this.width, term.length,
        padded(term.length), weights.address, groups.address, levels.address, levelCount, differences.address,
        row.address, filling.address, pieces, reach > TIE ? 1 / width : 0, reach, isDensity ? 1 / width : 1, full),
    };
  }

  /** Zeroes the values of the lowest bands. */
  clear(bands: number): void {
    this.values.reals.fill(0, 0, bands * this.width * this.batch.lanes);
  }

  /** Says how the k-point in a lane counts. */
  assign(lane: number, weight: number, group: number): void {
    this.blocks.weights.reals[lane] = weight;
    this.blocks.groups.ints[lane] = group;
  }

  add(energies: Block, count: number, bands: number): void {
    for (const accumulator of this.accumulators) accumulator.add(energies, count, bands);
  }

  /** Returns the sums, [group][level][output], with `room` zeros after them, and starts again from zero. */
  take(room = 0): Float64Array<ArrayBuffer> {
    const { outputs } = this;
    const { levels, groups } = this.shape;
    const sums = new Float64Array(groups * levels.length * outputs + room);
    for (const { differences, to, length } of this.accumulators) {
      const rows = differences.reals;
      const width = padded(length);
      const running = new Float64Array(length);
      for (let group = 0; group < groups; group++) {
        running.fill(0);
        for (let level = 0; level < levels.length; level++) {
          const row = (group * (levels.length + 1) + level) * width;
          const target = (group * levels.length + level) * outputs + to;
          for (let c = 0; c < length; c++) sums[target + c] += running[c] += rows[row + c];
        }
      }
      rows.fill(0);
    }
    return sums;
  }
}
