// The fields of the whole zone from those of the irreducible k-points. n(W x + t) = n(x) and m(W x + t) = Q m(x)
// read m_G = exp(−2πi G·t) Q m_G′ with G′ = WᵀG. Unlike the points of the grid, the waves fit any translation.
import { dot, type Vec3 } from '@hall/core';
import type { WaveField } from '../basis/field-grid.js';
import type { Waves } from '../basis/waves.js';
import type { Group, Operation } from '../setup/symmetry.js';

/** For one wave G of each star, as [star][rotation]: 1 + the place of WᵀG, or minus that where −WᵀG is listed. */
function starsOf(rotations: readonly Operation['rotation'][], { count, indices, reach }: Waves) {
  const [across, along] = [2 * reach[1] + 1, 2 * reach[2] + 1];
  const centre = (reach[0] * across + reach[1]) * along + reach[2];
  const offsetOf = (i: number, j: number, l: number) => (i * across + j) * along + l;
  const places = new Int32Array(2 * centre + 1);
  for (let g = 0; g < count; g++) {
    const offset = offsetOf(indices[3 * g], indices[3 * g + 1], indices[3 * g + 2]);
    places[centre - offset] = -1 - g;
    places[centre + offset] = 1 + g;
  }
  const strides = rotations.map((rotation) => rotation.map((row) => offsetOf(row[0], row[1], row[2])));
  const seen = new Uint8Array(count);
  const stars: { wave: Vec3; images: Int32Array }[] = [];
  for (let g = 0; g < count; g++) {
    if (seen[g]) continue;
    const [i, j, l] = indices.subarray(3 * g, 3 * g + 3);
    const images = Int32Array.from(
      strides,
      (step) => places[centre + i * step[0] + j * step[1] + l * step[2]],
    );
    for (const image of images) seen[Math.abs(image) - 1] = 1;
    // A lattice that is symmetric only to its last digits can split a shell at the cutoff.
    if (images.every(Boolean)) stars.push({ wave: [i, j, l], images });
  }
  return stars;
}

/** Gives the means over the group of a scalar field and of no, one (z) or three components of a spin field. */
export function fieldSymmetriser(
  { operations }: Group,
  waves: Waves,
): (fields: readonly WaveField[]) => WaveField[] {
  const keys = operations.map(({ rotation }) => rotation.join());
  const distinct = [...new Set(keys)];
  const rotationOf = keys.map((key) => distinct.indexOf(key));
  const firsts = distinct.map((key) => keys.indexOf(key));
  const stars = starsOf(
    firsts.map((g) => operations[g].rotation),
    waves,
  );

  return (fields) => {
    const size = fields.length;
    // Each operation as one matrix on (n, m).
    const matrices = operations.map(({ spin }) =>
      Float64Array.from({ length: size * size }, (_, at) => {
        const [a, b] = [Math.floor(at / size), at % size];
        return a && b ? spin[a + 3 - size][b + 3 - size] : Number(a === b);
      }),
    );
    const results = fields.map((field) => new Float64Array(field.length));
    const mean = new Float64Array(2 * size);
    const phases = new Float64Array(2 * operations.length);
    for (const { wave, images } of stars) {
      mean.fill(0);
      for (let g = 0; g < operations.length; g++) {
        const angle = 2 * Math.PI * dot(wave, operations[g].translation);
        const cos = (phases[2 * g] = Math.cos(angle));
        const sin = (phases[2 * g + 1] = Math.sin(angle));
        const image = images[rotationOf[g]];
        const at = 2 * (Math.abs(image) - 1);
        for (let b = 0; b < size; b++) {
          const re = fields[b][at] / operations.length;
          const im = (Math.sign(image) * fields[b][at + 1]) / operations.length;
          for (let a = 0; a < size; a++) {
            mean[2 * a] += matrices[g][a * size + b] * (cos * re + sin * im);
            mean[2 * a + 1] += matrices[g][a * size + b] * (cos * im - sin * re);
          }
        }
      }
      for (const g of firsts) {
        const image = images[rotationOf[g]];
        const at = 2 * (Math.abs(image) - 1);
        for (let b = 0; b < size; b++) {
          let re = 0;
          let im = 0;
          for (let a = 0; a < size; a++) {
            re += matrices[g][a * size + b] * mean[2 * a];
            im += matrices[g][a * size + b] * mean[2 * a + 1];
          }
          results[b][at] = phases[2 * g] * re - phases[2 * g + 1] * im;
          results[b][at + 1] = Math.sign(image) * (phases[2 * g] * im + phases[2 * g + 1] * re);
        }
      }
    }
    return results;
  };
}
