export type Vec3 = readonly [number, number, number];

/** Three rows. A lattice has one lattice vector in each row, in Å. */
export type Mat3 = readonly [Vec3, Vec3, Vec3];

export function vec3(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

export function mat3(element: (row: number, column: number) => number): Mat3 {
  return [vec3((j) => element(0, j)), vec3((j) => element(1, j)), vec3((j) => element(2, j))];
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vec3): number {
  return Math.sqrt(dot(a, a));
}

export function determinant(m: Mat3): number {
  return dot(m[0], cross(m[1], m[2]));
}

export function transpose(m: Mat3): Mat3 {
  return mat3((i, j) => m[j][i]);
}

/** A B. Adding zero turns −0 into 0. */
export function matrixProduct(a: Mat3, b: Mat3): Mat3 {
  return mat3((i, j) => a[i][0] * b[0][j] + a[i][1] * b[1][j] + a[i][2] * b[2][j] + 0);
}

export function inverse(m: Mat3): Mat3 {
  const volume = determinant(m);
  const cofactors = [cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])];
  return mat3((i, j) => cofactors[j][i] / volume);
}

/** Σ_i x_i a_i for the rows a_i of `lattice`. */
export function toCartesian(reduced: Vec3, lattice: Mat3): Vec3 {
  const [x, y, z, a, b, c] = [reduced[0], reduced[1], reduced[2], lattice[0], lattice[1], lattice[2]];
  return [x * a[0] + y * b[0] + z * c[0], x * a[1] + y * b[1] + z * c[1], x * a[2] + y * b[2] + z * c[2]];
}

export function toReduced(cartesian: Vec3, lattice: Mat3): Vec3 {
  return toCartesian(cartesian, inverse(lattice));
}

/** Rows b_i in 1/Å, with a_i·b_j = 2π δ_ij. */
export function reciprocalLattice(lattice: Mat3): Mat3 {
  const inverted = inverse(lattice);
  return mat3((i, j) => 2 * Math.PI * inverted[j][i]);
}

/** The unit quaternion (w, x, y, z) of the proper part of a Cartesian rotation. Spinors turn by w − i (x, y, z)·σ. */
export function quaternionOf(rotation: Mat3): number[] {
  const r = mat3((i, j) => Math.sign(determinant(rotation)) * rotation[i][j]);
  const trace = r[0][0] + r[1][1] + r[2][2];
  const axial = [r[2][1] - r[1][2], r[0][2] - r[2][0], r[1][0] - r[0][1]];
  // These are the rows of 4 q qᵀ, of which the longest gives q best.
  const longest = [
    [1 + trace, ...axial],
    ...r.map((row, i) => [axial[i], ...row.map((value, j) => value + r[j][i] + (i === j ? 1 - trace : 0))]),
  ].reduce((a, b) => (Math.hypot(...b) > Math.hypot(...a) ? b : a));
  return longest.map((value) => value / Math.hypot(...longest));
}
