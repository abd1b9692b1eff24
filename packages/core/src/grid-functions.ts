import type { Mat3, Vec3 } from './geometry.js';
import type { Note, TaskControl } from './result.js';

/** Some functions at consecutive points of the home cell. */
export interface GridPiece {
  /** The first point, as i + n₁ (j + n₂ l) for (i/n₁, j/n₂, l/n₃), and the number of points. */
  readonly first: number;
  readonly count: number;
  /** w_n(x − R) as [cell R][function n][point x][re, im]. Over all points of all cells, Σ |w_n|² = 1. */
  readonly values: Float64Array;
}

/** Localised functions without spin on the real-space grid of a crystal, such as Wannier functions. */
export interface GridFunctions {
  /** Names their source in messages. */
  readonly name: string;
  readonly lattice: Mat3;
  readonly grid: Vec3;
  /** The k-mesh that they were made from. They are cut off at half as many cells from their centres. */
  readonly mesh: Vec3;
  /** Cartesian, in Å. */
  readonly centres: readonly Vec3[];
  /** Shows `visit` the functions of these cells at every point, piece by piece. Returns what it noticed. */
  scan(cells: readonly Vec3[], visit: (piece: GridPiece) => void, control?: TaskControl): Promise<Note[]>;
}
