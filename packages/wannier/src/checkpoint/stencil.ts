// Finite differences on the mesh: ∇f = Σ_b w_b b f(k + b), with weights that satisfy Σ_b w_b b bᵀ = 1.
import {
  cross,
  dot,
  InputError,
  type Mat3,
  mat3,
  norm,
  reciprocalLattice,
  toCartesian,
  type Vec3,
} from '@hall/core';
import { cellsWithin } from '@hall/core/math';
import { ComplexMatrix, hermitianEigensystem } from '@hall/linalg';
import { SAME_RUN } from '../files/matrix-table.js';

/** Wannier90's default kmesh_tol, in 1/Å. */
const SAME_SHELL = 1e-6;

/** What may be left of the relation with Wannier90's own shells, and at all. */
const RESIDUAL = { shells: 1e-5, any: 1e-3 };

/** Relative to the largest eigenvalue of the normal equations. */
const NEGLIGIBLE = 1e-10;

/** A relative strain above what four digits leave in a lattice. It changes neither shells nor the choice of them. */
const STRAIN = 1e-3;

export interface Neighbour {
  /** In steps of the mesh. */
  readonly step: Vec3;
  /** In 1/Å. */
  readonly b: Vec3;
  /** In Å². */
  readonly weight: number;
}

/** The k-mesh of a crystal, and the file that gave it. */
interface MeshFrame {
  readonly file: string;
  readonly lattice: Mat3;
  readonly mesh: { readonly counts: Vec3 };
}

export type Stencil = readonly Neighbour[];

const IDENTITY = [1, 1, 1, 0, 0, 0];
const dyad = ([x, y, z]: Vec3): number[] => [
  x * x,
  y * y,
  z * z,
  ...[x * y, y * z, z * x].map((p) => Math.SQRT2 * p),
];
const sumOf = <Item>(items: readonly Item[], term: (item: Item, index: number) => number): number =>
  items.reduce((sum, item, index) => sum + term(item, index), 0);

/** The least-squares weights of least size, one for each group, as Aᵀ (A Aᵀ)⁺ 1. */
function solve(
  groups: readonly Vec3[][],
  negligible = NEGLIGIBLE,
): { weights: number[]; residual: number; unique: boolean } {
  const scales = groups.map(([b]) => dot(b, b));
  const columns = groups.map((group, g) =>
    IDENTITY.map((_, i) => sumOf(group, (b) => dyad(b)[i]) / scales[g]),
  );
  const normal = IDENTITY.map((_, i) => IDENTITY.map((_, j) => sumOf(columns, (a) => a[i] * a[j])));
  const { values, vectors } = hermitianEigensystem(ComplexMatrix.fromRows(normal));
  const kept = [...values.keys()].filter((n) => values[n] > negligible * values[5]);
  const inverse = (i: number, j: number): number =>
    sumOf(kept, (n) => vectors.get(i, n).mul(vectors.get(j, n).conjugate()).re / values[n]);
  const dual = IDENTITY.map((_, i) => sumOf(IDENTITY, (one, j) => one * inverse(i, j)));
  const solution = columns.map((a) => sumOf(a, (x, i) => x * dual[i]));
  const errors = IDENTITY.map((one, i) => sumOf(columns, (a, g) => a[i] * solution[g]) - one);
  return {
    weights: solution.map((x, g) => x / scales[g]),
    residual: Math.max(...errors.map(Math.abs)),
    unique: kept.length === groups.length,
  };
}

const isMultiple = (a: Vec3, b: Vec3): boolean =>
  norm(a) > 1.01 * norm(b) && norm(cross(a, b)) < 1e-6 * dot(a, a);

/** As in Wannier90, vectors of one length share a weight. Where that fails, each gets its own. */
function weightsOf(vectors: readonly Vec3[], checkpoint: MeshFrame, file: string): number[] {
  const shells: Vec3[][] = [];
  const shellOf = vectors.map((b) => {
    const index = shells.findIndex(([first]) => Math.abs(norm(first) - norm(b)) < SAME_SHELL);
    if (index < 0) return shells.push([b]) - 1;
    shells[index].push(b);
    return index;
  });
  const byShell = solve(shells);
  if (byShell.unique && byShell.residual < RESIDUAL.shells)
    return shellOf.map((shell) => byShell.weights[shell]);
  if (vectors.some((a) => vectors.some((b) => isMultiple(a, b)))) {
    throw new InputError(
      'some neighbours are multiples of others, as in finite differences of a higher order, so their weights are unknown',
      'Run Wannier90 with the shells that it chooses by default.',
      { file },
    );
  }
  const singly = solve(vectors.map((b) => [b]));
  if (singly.residual < RESIDUAL.any) return singly.weights;
  throw new InputError(
    `with the lattice and k-points of ${checkpoint.file}, no weights of the neighbours satisfy Σ w b bᵀ = 1`,
    `${SAME_RUN} Do not set skip_B1_tests.`,
    { file },
  );
}

function stepBasis({ lattice, mesh }: MeshFrame): Mat3 {
  const reciprocal = reciprocalLattice(lattice);
  return mat3((i, j) => reciprocal[i][j] / mesh.counts[i]);
}

/** A run with gamma_only has one of each pair ±b, which then takes the weight of both. */
export function stencilOf(steps: readonly Vec3[], checkpoint: MeshFrame, file: string): Stencil {
  if (steps.some((step) => norm(step) === 0)) {
    throw new InputError(`on the mesh of ${checkpoint.file}, a k-point is its own neighbour`, SAME_RUN, {
      file,
    });
  }
  const basis = stepBasis(checkpoint);
  const vectors = steps.map((step) => toCartesian(step, basis));
  const weights = weightsOf(vectors, checkpoint, file);
  return steps.map((step, i) => ({ step, b: vectors[i], weight: weights[i] }));
}

/** How many steps away a neighbour is looked for. */
const REACH = 8;

/** The nearest shells that suffice. One that is parallel to, or depends on, those before it is passed over. */
export function nearestStencil(frame: MeshFrame): Stencil {
  const basis = stepBasis(frame);
  // The sums of two steps along the axes always suffice.
  const longest = 3 * Math.max(...basis.map(norm));
  const waiting = cellsWithin(REACH)
    .map((step) => ({ step, b: toCartesian(step, basis) }))
    .filter(({ b }) => norm(b) < longest)
    .sort((one, other) => dot(one.b, one.b) - dot(other.b, other.b))
    .slice(1);
  const shells: (typeof waiting)[] = [];
  const vectorsOf = (some: typeof shells): Vec3[][] => some.map((each) => each.map(({ b }) => b));
  while (waiting.length > 0) {
    const shell = waiting.splice(
      0,
      waiting.findLastIndex(({ b }) => norm(b) < norm(waiting[0].b) * (1 + STRAIN)) + 1,
    );
    if (shell.some(({ b }) => shells.flat().some((known) => isMultiple(b, known.b)))) continue;
    const { weights, unique, residual } = solve(vectorsOf([...shells, shell]), STRAIN ** 2);
    if (!unique) continue;
    shells.push(shell);
    if (residual > 2 * STRAIN) continue;
    const needed = shells.filter(([{ b }], index) => Math.abs(weights[index]) * dot(b, b) > STRAIN);
    const final = solve(vectorsOf(needed)).weights;
    return needed.flatMap((each, index) => each.map((neighbour) => ({ ...neighbour, weight: final[index] })));
  }
  throw new InputError(
    'no shells of neighbours give finite differences on this mesh',
    'Choose a mesh whose steps are of like length.',
    { file: frame.file },
  );
}
