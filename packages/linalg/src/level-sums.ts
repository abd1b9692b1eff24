import type { Batch } from './batch.js';
import { ROW_MULTIPLE, THERMAL_REACH } from './kernels/occupation.js';
import type { Block } from './workspace.js';

/** At zero temperature a band this close to the Fermi level, in eV, is half filled whatever the rounding. */
const TIE = 1e-10;

/** The distance from a Fermi level beyond which a band is full or empty. */
function occupationReach(thermalEnergy: number): number {
  return Math.max(THERMAL_REACH * thermalEnergy, TIE);
}

export interface LevelSumsShape {
  /** In ascending order. */
  readonly levels: readonly number[];
  /** k_B T, in the unit of the levels. */
  readonly thermalEnergy: number;
  /** The numbers that each band contributes. */
  readonly components: number;
  readonly groups: number;
}

/** Accumulates Σ_k w_k Σ_n f(E_nk − μ) X_nk for every Fermi level μ, apart for each group of k-points. */
export class LevelSums {
  /** The X of one batch, [band][width][lane], for the caller to fill. */
  readonly values: Block;
  /** The components with their padding. */
  readonly width: number;
  private readonly beta: number;
  private readonly reach: number;
  private readonly blocks: Record<'levels' | 'weights' | 'groups' | 'sums' | 'row' | 'filling', Block>;

  constructor(
    private readonly batch: Batch,
    private readonly shape: LevelSumsShape,
  ) {
    const { workspace, order, lanes } = batch;
    const { levels, thermalEnergy, components, groups } = shape;
    this.width = ROW_MULTIPLE * Math.ceil(components / ROW_MULTIPLE);
    this.reach = occupationReach(thermalEnergy);
    this.beta = this.reach > TIE ? 1 / thermalEnergy : 0;
    this.values = workspace.allocate(order * this.width * lanes);
    this.blocks = {
      levels: workspace.allocate(levels.length),
      weights: workspace.allocate(lanes),
      groups: workspace.allocate(lanes),
      sums: workspace.allocate(groups * (levels.length + 1) * this.width),
      row: workspace.allocate(this.width),
      filling: workspace.allocate(levels.length + 2),
    };
    this.blocks.levels.reals.set(levels);
  }

  /** Clears the values and returns how many of the lowest bands are filled at all, in any of `count` lanes. */
  begin(energies: Block, count: number): number {
    const { order, lanes } = this.batch;
    const { levels } = this.shape;
    const ceiling = levels[levels.length - 1] + this.reach;
    const values = energies.reals;
    let bands = 0;
    for (let lane = 0; lane < count; lane++) {
      while (bands < order && values[bands * lanes + lane] <= ceiling) bands++;
    }
    this.values.reals.fill(0, 0, bands * this.width * lanes);
    return bands;
  }

  /** Says how the k-point in a lane counts. */
  assign(lane: number, weight: number, group: number): void {
    this.blocks.weights.reals[lane] = weight;
    this.blocks.groups.ints[lane] = group;
  }

  add(energies: Block, count: number, bands: number): void {
    const { levels, weights, groups, sums, row, filling } = this.blocks;
    // prettier-ignore
    this.batch.workspace.kernels.addOccupied(this.batch.lanes, count, bands, energies.address,
      this.values.address, this.width, weights.address, groups.address, levels.address,
      this.shape.levels.length, sums.address, row.address, filling.address, this.beta, this.reach);
  }

  /** Returns the sums, [group][level][component], and starts again from zero. */
  take(): Float64Array<ArrayBuffer> {
    const { levels, components, groups } = this.shape;
    const differences = this.blocks.sums.reals;
    const sums = new Float64Array(groups * levels.length * components);
    for (let group = 0, at = 0; group < groups; group++) {
      for (let level = 0; level < levels.length; level++) {
        const row = (group * (levels.length + 1) + level) * this.width;
        for (let c = 0; c < components; c++, at++) {
          sums[at] = differences[row + c] + (level > 0 ? sums[at - components] : 0);
        }
      }
    }
    differences.fill(0);
    return sums;
  }
}
