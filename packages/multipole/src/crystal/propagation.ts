// A propagation vector: m(j, L) = Re[a_j exp(2πi k·L)] for site j in the primitive cell L.
import {
  dot,
  info,
  InputError,
  inverse,
  type Mat3,
  norm,
  type Note,
  reciprocalLattice,
  toCartesian,
  toReduced,
  transpose,
  vec3,
  type Vec3,
} from '@hall/core';
import { cellsWithin, isVec3, isWhole, minus, plus, rounded, scaled } from '@hall/core/math';
import { reducedCell } from '@hall/symmetry';
import type { Crystal } from './crystal.js';
import { least } from './standard-axes.js';

/** A fraction may have the first denominator if it is exact, and the second if it is typed to three digits. */
const [EXACT, ROUNDED] = [
  { denominator: 100, tolerance: 1e-6 },
  { denominator: 12, tolerance: 7e-4 },
];

function fractionNear(value: number, { denominator, tolerance }: typeof EXACT): [number, number] | undefined {
  for (let bottom = 1; bottom <= denominator; bottom++) {
    const top = Math.round(value * bottom);
    if (Math.abs(value - top / bottom) <= tolerance) return [top, bottom];
  }
  return undefined;
}

export const fractionText = (value: number): string =>
  fractionNear(value, { ...EXACT, denominator: 1e4 })
    ?.join('/')
    .replace(/\/1$/, '') ?? String(value);

/** From reduced coordinates of the structure's cell to those of the primitive one. */
export function primitiveVector({ repeats }: Crystal, k: Vec3 = [0, 0, 0]): { k: Vec3; notes: Note[] } {
  if (!isVec3(k) || norm(k) > 1e3)
    throw new InputError(`k is ${JSON.stringify(k)}`, 'Give three reduced coordinates.');
  const exact = vec3((axis) => {
    const fraction = fractionNear(k[axis], EXACT) ?? fractionNear(k[axis], ROUNDED);
    if (fraction) return fraction[0] / fraction[1];
    const near = fractionNear(k[axis], { denominator: 100, tolerance: 0.005 })!;
    throw new InputError(
      `the propagation vector is incommensurate: ${k[axis]} is no fraction with a denominator up to ${EXACT.denominator}`,
      `Give \`k\` a fraction near it, such as ${near.join('/')}.`,
    );
  });
  const notes =
    norm(minus(exact, k)) > 2 * EXACT.tolerance
      ? [info('k-rounded', `k was taken as (${exact.map(fractionText).join(', ')}).`)]
      : [];
  return { k: toCartesian(exact, inverse(transpose(repeats))), notes };
}

/** The k + G of least length. */
export function shortestImages(k: Vec3, lattice: Mat3): Vec3[] {
  const reciprocal = reciprocalLattice(lattice);
  const short = reducedCell(reciprocal);
  const nearest = rounded(toReduced(toCartesian(k, reciprocal), short));
  const images = cellsWithin(1).map((step) =>
    minus(k, rounded(toReduced(toCartesian(plus(nearest, step), short), reciprocal))),
  );
  return least(images, (image) => norm(toCartesian(image, reciprocal)));
}

/** The number of primitive cells in a period. */
export function periodOf(k: Vec3): number {
  let period = 1;
  while (!isWhole(scaled(k, period))) period++;
  return period;
}

/** k in the reduced coordinates of a cell whose vectors are `rows` of the primitive ones. */
export const inCell = (k: Vec3, rows: Mat3): Vec3 =>
  vec3((axis) => Number(dot(rows[axis], k).toFixed(12)) + 0);
