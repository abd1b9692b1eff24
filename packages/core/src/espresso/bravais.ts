// The lattice vectors that pw.x takes for each ibrav.
import type { Mat3 } from '../geometry.js';

/** b and c in units of a, and the cosines that are celldm(4) to celldm(6). */
export interface CellShape {
  readonly b: number;
  readonly c: number;
  readonly cosines: readonly number[];
}

const sine = (cosine: number): number => Math.sqrt(1 - cosine ** 2);

/** Rows in units of a, or undefined if there is no such ibrav. */
// prettier-ignore
export function bravaisLattice(ibrav: number, { b, c, cosines: [c4, c5, c6] }: CellShape): Mat3 | undefined {
  const [x, y, z] = [1 / 2, b / 2, c / 2];
  const [tx, ty, tz] = [(1 - c4) / 2, (1 - c4) / 6, (1 + 2 * c4) / 3].map(Math.sqrt);
  const [u, v] = [(tz - Math.sqrt(8) * ty) / Math.sqrt(3), (tz + Math.SQRT2 * ty) / Math.sqrt(3)];
  const height = Math.sqrt(1 + 2 * c4 * c5 * c6 - c4 ** 2 - c5 ** 2 - c6 ** 2) / sine(c6);
  switch (ibrav) {
    case 1: return [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    case 2: return [[-x, 0, x], [0, x, x], [-x, x, 0]];
    case 3: return [[x, x, x], [-x, x, x], [-x, -x, x]];
    case -3: return [[-x, x, x], [x, -x, x], [x, x, -x]];
    case 4: return [[1, 0, 0], [-x, Math.sqrt(3) / 2, 0], [0, 0, c]];
    case 5: return [[tx, -ty, tz], [0, 2 * ty, tz], [-tx, -ty, tz]];
    case -5: return [[u, v, v], [v, u, v], [v, v, u]];
    case 6: return [[1, 0, 0], [0, 1, 0], [0, 0, c]];
    case 7: return [[x, -x, z], [x, x, z], [-x, -x, z]];
    case 8: return [[1, 0, 0], [0, b, 0], [0, 0, c]];
    case 9: return [[x, y, 0], [-x, y, 0], [0, 0, c]];
    case -9: return [[x, -y, 0], [x, y, 0], [0, 0, c]];
    case 91: return [[1, 0, 0], [0, y, -z], [0, y, z]];
    case 10: return [[x, 0, z], [x, y, 0], [0, y, z]];
    case 11: return [[x, y, z], [-x, y, z], [-x, -y, z]];
    case 12: return [[1, 0, 0], [b * c4, b * sine(c4), 0], [0, 0, c]];
    case -12: return [[1, 0, 0], [0, b, 0], [c * c5, 0, c * sine(c5)]];
    case 13: return [[x, 0, -z], [b * c4, b * sine(c4), 0], [x, 0, z]];
    case -13: return [[x, y, 0], [-x, y, 0], [c * c5, 0, c * sine(c5)]];
    case 14: return [[1, 0, 0], [b * c6, b * sine(c6), 0], [c * c5, (c * (c4 - c5 * c6)) / sine(c6), c * height]];
    default: return undefined;
  }
}
