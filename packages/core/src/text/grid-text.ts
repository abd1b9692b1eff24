// Values on a grid as text, for cube and XSF files.
import { BOHR } from '../constants.js';
import type { Mat3, Vec3 } from '../geometry.js';

const PER_LINE = 6;

/** The format's fixed columns hold two digits of exponent. */
function field(value: number): string {
  const text = (Math.abs(value) < 1e-98 ? 0 : value).toExponential(5).toUpperCase();
  return text.replace(/([+-])(\d)$/, '$10$2').padStart(13);
}

export function valueLines(length: number, valueAt: (index: number) => number): string {
  const ends = (i: number) => i % PER_LINE === PER_LINE - 1 && i + 1 < length;
  return Array.from({ length }, (_, i) => field(valueAt(i)) + (ends(i) ? '\n' : '')).join('');
}

export const coordinateColumns = (vector: Vec3, factor = 1, digits = 6): string =>
  vector.map((x) => ` ${(factor * x).toFixed(digits)}`.padStart(digits + 6)).join('');

/** Comments are ASCII and short, for readers in Fortran and C. */
export const gridComment = (text: string): string => text.replace(/[^ -~]/gu, '?').slice(0, 160);

export interface Cube {
  readonly comments: readonly [string, string];
  /** In Å, like the atoms' Cartesian positions. */
  readonly lattice: Mat3;
  readonly atoms: readonly { readonly number: number; readonly charge: number; readonly position: Vec3 }[];
  readonly shape: Vec3;
  /** With the first index fastest. The file has the third fastest. */
  readonly values: ArrayLike<number>;
}

export function cubeText({ comments, lattice, atoms, shape, values }: Cube): string {
  const [n1, n2, n3] = shape;
  const count = (n: number) => String(n).padStart(5);
  return [
    ...comments.map(gridComment),
    count(atoms.length) + coordinateColumns([0, 0, 0]),
    ...lattice.map((row, i) => count(shape[i]) + coordinateColumns(row, 1 / (shape[i] * BOHR))),
    ...atoms.map(
      ({ number, charge, position }) =>
        count(number) + charge.toFixed(6).padStart(12) + coordinateColumns(position, 1 / BOHR),
    ),
    ...Array.from({ length: n1 * n2 }, (_, line) =>
      valueLines(n3, (l) => values[Math.floor(line / n2) + n1 * ((line % n2) + n2 * l)]),
    ),
    '',
  ].join('\n');
}
