import { type Mat3, norm, reciprocalLattice, toCartesian, type Vec3 } from './geometry.js';
import { minus } from './vectors.js';

export interface AtomPair {
  readonly from: number;
  readonly to: number;
  /** Cartesian, from the first atom to an image of the second. */
  readonly vector: Vec3;
  readonly distance: number;
}

/** Every atom's neighbours within `reach`, in the unit of the lattice. Each bond comes once from either end. */
export function* pairsWithin(
  { lattice, positions }: { readonly lattice: Mat3; readonly positions: readonly Vec3[] },
  reach: number,
): Generator<AtomPair> {
  const spans = reciprocalLattice(lattice).map((row) => (reach * norm(row)) / (2 * Math.PI));
  for (const from of positions.keys()) {
    for (const to of positions.keys()) {
      const [x, y, z] = minus(positions[to], positions[from]);
      for (let i = Math.ceil(-spans[0] - x); i <= spans[0] - x; i++) {
        for (let j = Math.ceil(-spans[1] - y); j <= spans[1] - y; j++) {
          for (let l = Math.ceil(-spans[2] - z); l <= spans[2] - z; l++) {
            const vector = toCartesian([x + i, y + j, z + l], lattice);
            const distance = norm(vector);
            if (distance <= reach && (from !== to || distance > 0)) yield { from, to, vector, distance };
          }
        }
      }
    }
  }
}
