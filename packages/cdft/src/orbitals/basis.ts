// The plane waves of one k-point: ψ = Σ_G c_G exp(i(k + G)·r)/√Ω. A spinor has the rows of ↑, then those of ↓.
import { interpolate, sphericalWaves } from '@hall/core/radial';
import { type Block, BUNDLE, type Bundles, wholeBundles, type Workspace } from '@hall/linalg/kernels';
import { structurePhases, type Waves } from '../basis/waves.js';
import { KERNELS } from '../kernels/index.js';
import type { Shell } from '../pseudo/species.js';
import type { OrbitalProblem } from './problem.js';

export class OrbitalBasis {
  /** Of one spin. Those beyond the waves stay zero. */
  readonly rows: number;
  private readonly functions = new Map<Shell, Float64Array[]>();

  /** `rowWeights` is scratch for a number on each row. */
  constructor(
    private readonly workspace: Workspace,
    private readonly problem: OrbitalProblem,
    readonly waves: Waves,
    private readonly rowWeights: Block,
  ) {
    this.rows = wholeBundles(waves.count);
  }

  /** Where each spin's rows start in one bundle. */
  spinAddresses(x: Bundles, bundle: number): number[] {
    return Array.from({ length: this.problem.spinors }, (_, s) => x.address(bundle, s * this.rows));
  }

  clearPadding(x: Bundles): void {
    const { count } = this.waves;
    for (let s = 0; s < this.problem.spinors; s++) x.part(s * this.rows + count, this.rows - count).clear();
  }

  /** A component of k + G on each wave. */
  momentum(axis: number): Float64Array {
    return this.waves.squares.map((_, g) => this.waves.vectors[3 * g + axis]);
  }

  /** Puts a number for each wave where kernels can read it, and gives the address. */
  onRows(values: Float64Array): number {
    for (let s = 0; s < this.problem.spinors; s++) this.rowWeights.reals.set(values, s * this.rows);
    return this.rowWeights.address;
  }

  /** y ← keep y + w_G x */
  weigh(weights: Float64Array, x: Bundles, y: Bundles, keep = 0): void {
    const address = this.onRows(weights);
    for (let j = 0; j < x.columns / BUNDLE; j++)
      this.workspace.kernels(KERNELS).addWeightedRows(x.rows, address, x.address(j), y.address(j), keep);
  }

  /** The coefficients of each species' shells on each atom, by atom, shell and m, in one reused array. */
  *onAtoms(shells: readonly (readonly Shell[])[]): Generator<Float64Array> {
    const { cell } = this.problem;
    const [phases, values] = [0, 1].map(() => new Float64Array(2 * this.waves.count));
    for (const [atom, kind] of cell.kinds.entries()) {
      structurePhases(this.waves, cell.positions[atom], phases);
      for (const shell of shells[kind]) {
        if (!this.functions.has(shell)) {
          const radial = this.waves.squares.map(
            (square) => interpolate(shell.table, Math.sqrt(square)) / Math.sqrt(cell.volume),
          );
          this.functions.set(shell, sphericalWaves(shell.l, this.waves.vectors, radial));
        }
        for (const form of this.functions.get(shell)!) yield multiplied(form, phases, values);
      }
    }
  }
}

function multiplied(a: Float64Array, b: Float64Array, product: Float64Array): Float64Array {
  for (let at = 0; at < product.length; at += 2) {
    product[at] = a[at] * b[at] - a[at + 1] * b[at + 1];
    product[at + 1] = a[at] * b[at + 1] + a[at + 1] * b[at];
  }
  return product;
}
