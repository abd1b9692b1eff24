// Wannier90 3.1 takes ⟨i| r |j⟩, for i ≠ j, from i Σ_b w_b b M_ij. For functions at τ the overlaps M carry
// the phase exp(−i b·τ), which leaves Σ_b w_b b bᵀ cos(b·τ) of the element, where Σ_b w_b b bᵀ = 1.
import {
  cross,
  determinant,
  dot,
  type Mat3,
  mat3,
  type Note,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { baseName, info, plus, scaled, total, warning } from '@hall/core/internal';
import type { Geometry } from './nearest-images.js';

const MAX_LOSS = 0.03;

/** In Å. Finite differences on a usual mesh leave a tenth of this or so. */
const MAX_POSITION_CHANGE = 0.5;

/** The six ways to take a pair from four vectors, each followed by the other two. */
const PAIRS = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 3, 1, 2],
  [1, 2, 0, 3],
  [1, 3, 0, 2],
  [2, 3, 0, 1],
];

/** The step b to a neighbouring k-point, in 1/Å, and the weight of b and −b together. */
interface Step {
  readonly b: Vec3;
  readonly weight: number;
}

/**
 * Selling's formula, from four vectors of the supercell that sum to zero and make no acute angle. It gives
 * Wannier90's steps on cubic and hexagonal meshes, and equally short ones on others, without its search.
 */
function stepsOf(lattice: Mat3, mesh: Vec3): Step[] {
  const supercell = mat3((i, j) => mesh[i] * lattice[i][j]);
  const volume = Math.abs(determinant(supercell));
  const v = [...supercell, scaled(total(supercell), -1)];
  for (;;) {
    const acute = PAIRS.find(([i, j]) => dot(v[i], v[j]) > 1e-9 * (dot(v[i], v[i]) + dot(v[j], v[j])));
    if (!acute) break;
    const [i, , k, l] = acute;
    [v[i], v[k], v[l]] = [scaled(v[i], -1), plus(v[k], v[i]), plus(v[l], v[i])];
  }
  return PAIRS.map(([i, j, k, l]) => ({
    b: scaled(cross(v[k], v[l]), (2 * Math.PI) / volume),
    weight: -dot(v[i], v[j]) / (2 * Math.PI) ** 2,
  }));
}

/** Of a symmetric matrix, by the trigonometric solution of its cubic. */
function largestEigenvalue(matrix: Mat3): number {
  const mean = (matrix[0][0] + matrix[1][1] + matrix[2][2]) / 3;
  const rest = mat3((i, j) => matrix[i][j] - (i === j ? mean : 0));
  const spread = Math.sqrt(rest.reduce((sum, row) => sum + dot(row, row), 0) / 6);
  if (spread < 1e-12) return mean;
  const cosine = Math.min(1, Math.max(-1, determinant(rest) / (2 * spread ** 3)));
  return mean + 2 * spread * Math.cos(Math.acos(cosine) / 3);
}

/** The share of an element that is lost, for the worst centre and direction. */
function largestLoss(steps: readonly Step[], centres: readonly Vec3[]): number {
  const lossAt = (centre: Vec3): Mat3 =>
    mat3((i, j) =>
      steps.reduce((sum, { b, weight }) => sum + weight * b[i] * b[j] * (1 - Math.cos(dot(b, centre))), 0),
    );
  return centres.reduce((most, centre) => Math.max(most, largestEigenvalue(lossAt(centre))), 0);
}

const showLoss = (loss: number): string =>
  `up to about ${Math.round(100 * loss)}%${loss > 1.005 ? ' (a change of sign)' : ''}`;

export function originNotes({ lattice, centres }: Geometry, mesh: Vec3 | undefined): Note[] {
  if (!mesh || centres.length < 2) return [];
  const periods = [0, 1, 2]
    .filter((axis) => mesh[axis] > 1)
    .map((axis) =>
      toCartesian(
        vec3((i) => (i === axis ? mesh[axis] : 0)),
        lattice,
      ),
    );
  // b·A is a whole multiple of 2π for each vector A of the supercell.
  const crossesVacuum = ({ b }: Step): boolean => periods.every((period) => Math.abs(dot(b, period)) < 1);
  const steps = stepsOf(lattice, mesh);
  const along = largestLoss(
    steps.filter((step) => !crossesVacuum(step)),
    centres,
  );
  const across = largestLoss(steps.filter(crossesVacuum), centres);
  const losses = [
    ...(along > MAX_LOSS ? [showLoss(along)] : []),
    ...(across > MAX_LOSS ? [`${showLoss(across)} in the components across the vacuum`] : []),
  ];
  if (losses.length === 0) return [];
  const message =
    'Wannier90 3.1 damps the position elements of functions away from the origin: with mp_grid = ' +
    `${mesh.join(' ')}, by ${losses.join(', and by ')}. The orbital Hall conductivity then depends on the ` +
    `origin. Centre the atoms on the origin${along > MAX_LOSS ? ', or use a finer mp_grid' : ''}. Or read the ` +
    '.chk, .eig and .mmn files with positionFormula (--position-formula) midpoint, which is free of this.';
  return [warning('position-origin', message, ['orbital'])];
}

/** `change` is the largest that taking the Hermitian part made to an element, in Å. */
export function hermitisedNote(change: number, file: string): Note {
  const size = `${change.toPrecision(2)} Å`;
  if (change <= MAX_POSITION_CHANGE) {
    const message = `The position matrix was made Hermitian, which changed no element by more than ${size}.`;
    return info('position-hermitised', message);
  }
  const message =
    `The position matrix is far from Hermitian: making it so changed an element by ${size}. Check ` +
    `${baseName(file)} for damage; else centre the atoms on the origin, or use a finer mp_grid.`;
  return warning('position-hermitised', message);
}
