// The modes' operators O = Σ_I v_I·σ w_I between the orbitals of a block, from the orbitals' values in the spheres.
import {
  allocateInts,
  type Block,
  BUNDLE,
  type BundleAlgebra,
  Bundles,
  wholeBundles,
} from '@hall/linalg/kernels';
import { KERNELS } from '../kernels/index.js';
import type { Hamiltonian } from '../orbitals/hamiltonian.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import type { Steps } from '../orbitals/steps.js';

/** Atoms share a pass over the orbitals while their values fit in this. */
export const GATHER_BYTES = 2 ** 28;

interface Site {
  readonly atom: number;
  /** Its rows among the gathered values. */
  readonly first: number;
  readonly rows: number;
  /** Where each plane of the grid starts in its list of points, with the end. */
  readonly starts: number[];
  readonly points: Block;
  /** √(w/points) */
  readonly weights: Block;
}

/** O += a M + a* M†, which is Hermitian. */
function addHermitian(operator: Bundles, matrix: Bundles, re: number, im: number): void {
  const [target, source, { lanes, rows }] = [operator.block.reals, matrix.block.reals, matrix];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < rows; i++) {
      const at = matrix.place(i, j);
      const across = matrix.place(j, i);
      target[at] += re * (source[at] + source[across]) - im * (source[at + lanes] + source[across + lanes]);
      target[at + lanes] +=
        re * (source[at + lanes] - source[across + lanes]) + im * (source[at] - source[across]);
    }
  }
}

export class ModeOperators {
  private readonly passes: Site[][] = [[]];
  private readonly values: Bundles[];
  private readonly product: Bundles;

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly problem: OrbitalProblem,
  ) {
    const { workspace } = algebra;
    const { modes, spheres, grid, columns, spinors } = problem;
    const area = grid[0] * grid[1];
    let [used, most] = [0, 0];
    for (const atom of new Set(modes.flat().map((part) => part.atom))) {
      const { points, weights } = spheres[atom];
      const rows = wholeBundles(points.length);
      if (used > 0 && 16 * spinors * columns * (used + rows) > GATHER_BYTES)
        [used] = [0, this.passes.push([])];
      const starts = Array.from(
        { length: grid[2] + 1 },
        (_, z) => points.findLastIndex((point) => point < z * area) + 1,
      );
      const roots = workspace.allocate(points.length);
      roots.reals.set(weights.map((weight) => Math.sqrt(weight / (area * grid[2]))));
      const inPlane = allocateInts(
        workspace,
        points.map((point) => point % area),
      );
      this.passes.at(-1)!.push({ atom, first: used, rows, starts, points: inPlane, weights: roots });
      most = Math.max(most, (used += rows));
    }
    this.values = Array.from({ length: spinors }, () => Bundles.allocate(workspace, most, columns));
    this.product = Bundles.allocate(workspace, columns, columns);
  }

  /** `spin` is that of a collinear block. */
  *build(hamiltonian: Hamiltonian, orbitals: Bundles, spin: number, operators: readonly Bundles[]): Steps {
    const { algebra, product } = this;
    for (const operator of operators) operator.clear();
    for (const sites of this.passes) {
      yield* this.gather(hamiltonian, orbitals, sites);
      for (const { atom, first, rows } of sites) {
        const uses = this.problem.modes.flatMap((mode, index) =>
          mode
            .filter((part) => part.atom === atom)
            .map(({ vector }) => ({ vector, operator: operators[index] })),
        );
        const [up, down] = this.values.map((values) => values.part(first, rows));
        if (uses.some(({ vector }) => vector[2] !== 0)) {
          algebra.overlap(up, up, product, { upper: true });
          if (down) algebra.overlap(down, down, product, { upper: true, keep: 1, factor: -1 });
          this.halveForMirroring();
          for (const { vector, operator } of uses)
            if (vector[2]) addHermitian(operator, product, (spin || 1) * vector[2], 0);
        }
        if (uses.some(({ vector }) => vector[0] !== 0 || vector[1] !== 0)) {
          algebra.overlap(up, down, product);
          for (const { vector, operator } of uses)
            if (vector[0] || vector[1]) addHermitian(operator, product, vector[0], -vector[1]);
        }
        yield;
      }
    }
  }

  /** Turns the upper bundles of a Hermitian product into a matrix M for which it is M + M†. */
  private halveForMirroring(): void {
    const { product, algebra } = this;
    for (let first = 0; first < product.columns; first += BUNDLE) {
      const diagonal = product.part(first, BUNDLE, first, BUNDLE);
      algebra.copy(diagonal, diagonal, { factor: 0.5 });
      product.part(first + BUNDLE, product.rows - first - BUNDLE, first, BUNDLE).clear();
    }
  }

  private *gather({ fft, basis }: Hamiltonian, orbitals: Bundles, sites: readonly Site[]): Steps {
    const { gatherPoints } = this.algebra.workspace.kernels(KERNELS);
    for (const { first, rows, starts } of sites)
      for (const values of this.values) values.part(first + starts.at(-1)!, rows - starts.at(-1)!).clear();
    for (let j = 0; j < orbitals.count; j++) {
      fft.sweep(basis.spinAddresses(orbitals, j), (z, column) => {
        for (const { first, starts, points, weights } of sites) {
          const [start, count] = [starts[z], starts[z + 1] - starts[z]];
          for (let s = 0; s < this.values.length && count > 0; s++) {
            const target = this.values[s].address(j, first + start) + 16 * column;
            gatherPoints(
              count,
              points.address + 4 * start,
              weights.address + 8 * start,
              fft.planes[s].address,
              target,
            );
          }
        }
      });
      yield;
    }
  }
}
