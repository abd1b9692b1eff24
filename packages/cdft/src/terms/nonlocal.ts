// The projectors of the pseudopotentials: V = Σ |β_Iim⟩ D ⟨β_Ijm′|, with spin-orbit coupling where they have a j.
import { BUNDLE, type BundleAlgebra, Bundles, wholeBundles } from '@hall/linalg/kernels';
import type { OrbitalBasis } from '../orbitals/basis.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import type { Steps } from '../orbitals/steps.js';
import type { Shell } from '../pseudo/species.js';

/**
 * The elements of the projector on j, as [m′, spin′, m, spin, value] with ↑ as 0. It is (l + 1 + L·σ)/(2l + 1)
 * for j = l + ½ and (l − L·σ)/(2l + 1) for j = l − ½.
 */
function angularElements({ l, j }: Shell, spinors: number): number[][] {
  const constant = j === undefined ? 1 : (j + 0.5) / (2 * l + 1);
  const coupling = j === undefined ? 0 : Math.sign(j - l) / (2 * l + 1);
  const elements: number[][] = [];
  for (let m = -l; m <= l; m++) {
    for (let s = 0; s < spinors; s++) elements.push([m, s, m, s, constant + coupling * (s ? -m : m)]);
    const raised = coupling * Math.sqrt(l * (l + 1) - m * (m + 1));
    if (raised !== 0) elements.push([m + 1, 1, m, 0, raised], [m, 0, m + 1, 1, raised]);
  }
  return elements;
}

export class Nonlocal {
  /** The atom of each projector. */
  private readonly owners: number[] = [];
  private readonly count: number;
  private readonly room: Bundles;
  private readonly coupling: Bundles;
  private readonly projections: Bundles[];
  private projectors: Bundles;

  constructor(
    private readonly algebra: BundleAlgebra,
    private readonly problem: OrbitalProblem,
    mostRows: number,
  ) {
    const { cell, species, spinors, columns } = problem;
    const centres = cell.kinds.map((kind, atom) =>
      species[kind].projectors.map(({ l }) => this.owners.push(...Array(2 * l + 1).fill(atom)) - l - 1),
    );
    const count = (this.count = wholeBundles(Math.max(this.owners.length, 1)));
    const allocate = (rows: number, width: number) => Bundles.allocate(algebra.workspace, rows, width);
    this.projectors = this.room = allocate(mostRows, count);
    this.coupling = allocate(spinors * count, spinors * count);
    this.projections = [0, 1].map(() => allocate(spinors * count, columns));
    cell.kinds.forEach((kind, atom) => {
      const { projectors, coupling } = species[kind];
      projectors.forEach((left, a) =>
        projectors.forEach((right, b) => {
          if (left.l !== right.l || left.j !== right.j) return;
          for (const [m1, s1, m2, s2, value] of angularElements(left, spinors)) {
            const place = this.coupling.place(
              s1 * count + centres[atom][a] + m1,
              s2 * count + centres[atom][b] + m2,
            );
            this.coupling.block.reals[place] = coupling[a][b] * value;
          }
        }),
      );
    });
  }

  select(basis: OrbitalBasis): void {
    this.projectors = this.room.reshaped(basis.rows, this.count);
    this.projectors.clear();
    let column = 0;
    const shells = this.problem.species.map(({ projectors }) => projectors);
    for (const values of basis.onAtoms(shells))
      this.projectors.writeColumn(column++, values, basis.waves.count);
  }

  /** y += V x */
  apply(x: Bundles, y: Bundles): void {
    const weighted = this.weightedProjections(x);
    const { rows } = this.projectors;
    for (let s = 0; s < this.problem.spinors; s++) {
      const factors = weighted.part(s * this.count, this.count);
      this.algebra.multiply(this.projectors, factors, y.part(s * rows, rows), { keep: 1 });
    }
  }

  /**
   * Σ_n w_n ⟨ψ|V|ψ⟩, and the forces F = 2 Σ_n w_n Im ⟨ψ|β⟩ D ⟨β|k + G|ψ⟩ as [atom][axis].
   * `scratch` holds one bundle of orbitals.
   */
  *energyAndForces(
    basis: OrbitalBasis,
    orbitals: Bundles,
    weights: Float64Array,
    scratch: Bundles,
  ): Steps<{ energy: number; forces: Float64Array }> {
    const forces = new Float64Array(3 * this.problem.cell.kinds.length);
    let energy = 0;
    const momenta = [0, 1, 2].map((axis) => basis.momentum(axis));
    for (let first = 0; first < orbitals.columns; first += BUNDLE) {
      const x = orbitals.someColumns(first, BUNDLE);
      const weighted = this.weightedProjections(x);
      const projections = this.projections[0].someColumns(0, BUNDLE);
      const eachTerm = (add: (atom: number, re: number, im: number) => void) => {
        const [a, b, { lanes }] = [weighted.block.reals, projections.block.reals, x];
        for (let row = 0; row < weighted.rows; row++) {
          const atom = this.owners[row % this.count];
          for (let n = 0; n < BUNDLE && atom !== undefined; n++) {
            const [at, w] = [weighted.place(row, n), weights[first + n]];
            add(
              atom,
              w * (a[at] * b[at] + a[at + lanes] * b[at + lanes]),
              w * (a[at] * b[at + lanes] - a[at + lanes] * b[at]),
            );
          }
        }
      };
      eachTerm((_, re) => (energy += re));
      momenta.forEach((momentum, axis) => {
        basis.weigh(momentum, x, scratch);
        this.project(scratch);
        eachTerm((atom, _, im) => (forces[3 * atom + axis] += 2 * im));
      });
      yield;
    }
    return { energy, forces };
  }

  private project(x: Bundles): Bundles {
    const projections = this.projections[0].someColumns(0, x.columns);
    const { rows } = this.projectors;
    for (let s = 0; s < this.problem.spinors; s++)
      this.algebra.overlap(
        this.projectors,
        x.part(s * rows, rows),
        projections.part(s * this.count, this.count),
      );
    return projections;
  }

  private weightedProjections(x: Bundles): Bundles {
    const weighted = this.projections[1].someColumns(0, x.columns);
    this.algebra.multiply(this.coupling, this.project(x), weighted);
    return weighted;
  }
}
