// The density of the whole zone from that of the irreducible k-points: n(gx) = n(x) and m(gx) = Q m(x).
import type { Vec3 } from '@hall/core';
import type { PointField } from '../basis/field-grid.js';
import type { Group } from '../setup/symmetry.js';

/** The images of one point of each orbit, as [orbit][operation]. */
function orbitsOf({ operations }: Group, [n1, n2, n3]: Vec3): Int32Array {
  const seen = new Uint8Array(n1 * n2 * n3);
  const images: number[] = [];
  const image = (row: Vec3, shift: number, count: number, i: number, j: number, l: number) =>
    (((row[0] * i + row[1] * j + row[2] * l + shift) % count) + count) % count;
  for (let point = 0; point < seen.length; point++) {
    if (seen[point]) continue;
    const [i, j, l] = [point % n1, Math.floor(point / n1) % n2, Math.floor(point / (n1 * n2))];
    for (const { matrix: m, shift: t } of operations) {
      const to =
        image(m[0], t[0], n1, i, j, l) +
        n1 * (image(m[1], t[1], n2, i, j, l) + n2 * image(m[2], t[2], n3, i, j, l));
      seen[to] = 1;
      images.push(to);
    }
  }
  return new Int32Array(images);
}

/** Averages n and the components of m in place. */
export function fieldSymmetriser(group: Group, grid: Vec3): (fields: readonly PointField[]) => void {
  const count = group.operations.length;
  const images = orbitsOf(group, grid);
  const spins = new Float64Array(group.operations.flatMap(({ spin }) => spin.flat()));
  const ones = new Float64Array(9 * count).fill(1);
  const mean = new Float64Array(3);

  function average(fields: readonly PointField[], matrices: Float64Array): void {
    const size = fields.length;
    const corner = 4 * (3 - size);
    for (let orbit = 0; orbit < images.length; orbit += count) {
      mean.fill(0);
      for (let a = 0; a < size; a++) {
        const field = fields[a];
        for (let g = 0, row = corner + 3 * a; g < count; g++, row += 9)
          for (let b = 0; b < size; b++) mean[b] += (matrices[row + b] * field[images[orbit + g]]) / count;
      }
      for (let a = 0; a < size; a++) {
        const field = fields[a];
        for (let g = 0, row = corner + 3 * a; g < count; g++, row += 9) {
          let value = 0;
          for (let b = 0; b < size; b++) value += matrices[row + b] * mean[b];
          field[images[orbit + g]] = value;
        }
      }
    }
  }

  return ([density, ...moment]) => {
    if (count > 1) average([density], ones);
    if (moment.length > 0) average(moment, spins);
  };
}
