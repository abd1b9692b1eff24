// The two-centre form of the hopping between two atoms, after Slater and Koster. With harmonics Y_lm about the bond,
//   H_ab = Σ_{l, l′, m} V_{l l′ |m|} ⟨a|Y_lm⟩ ⟨Y_l′m|b⟩.
import { cross, dot, type Vec3 } from '@hall/core';
import { dotProduct, unit } from '@hall/core/math';
import { sphericalWaves } from '@hall/core/radial';
import { GRID, type Samples } from './sphere.js';

const L_VALUES = [0, 1, 2, 3];
const WEIGHTS = Float64Array.from(GRID, ({ weight }) => weight);

/** Takes the orthonormal `directions` out of `vector`, in place. */
export function projectOut(vector: Float64Array, directions: readonly Float64Array[]): Float64Array {
  for (const direction of directions) {
    const share = dotProduct(direction, vector);
    for (let at = 0; at < vector.length; at++) vector[at] -= share * direction[at];
  }
  return vector;
}

/** The real and imaginary part of ⟨a|Y_lm⟩ for each orbital. */
function overlaps(orbitals: readonly Samples[], wave: Float64Array): Float64Array {
  const parts = new Float64Array(2 * orbitals.length);
  orbitals.forEach((samples, a) => {
    for (let point = 0; point < samples.length; point++) {
      parts[2 * a] += samples[point].value * wave[2 * point];
      parts[2 * a + 1] += samples[point].value * wave[2 * point + 1];
    }
  });
  return parts;
}

/** Orthonormal matrices, row after row, that span all two-centre hoppings along `bond`. */
export function twoCentreForms(
  rows: readonly Samples[],
  columns: readonly Samples[],
  bond: Vec3,
): Float64Array[] {
  const z = unit(bond);
  const x = unit(cross(z, Math.abs(z[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const axes = [x, cross(z, x), z];
  const points = Float64Array.from(GRID.flatMap(({ point }) => axes.map((axis) => dot(axis, point))));
  const waves = L_VALUES.map((l) => sphericalWaves(l, points, WEIGHTS));
  const forms: Float64Array[] = [];
  for (const m of L_VALUES) {
    const [bras, kets] = [rows, columns].map((orbitals) =>
      L_VALUES.slice(m)
        .map((l) => overlaps(orbitals, waves[l][l + m]))
        .filter((parts) => dotProduct(parts, parts) > 1e-12),
    );
    for (const bra of bras) {
      for (const ket of kets) {
        const form = new Float64Array(rows.length * columns.length);
        for (let a = 0, at = 0; a < bra.length; a += 2) {
          for (let b = 0; b < ket.length; b += 2) form[at++] = bra[a] * ket[b] + bra[a + 1] * ket[b + 1];
        }
        const length = Math.sqrt(dotProduct(projectOut(form, forms), form));
        if (length > 1e-6) forms.push(form.map((value) => value / length));
      }
    }
  }
  return forms;
}
