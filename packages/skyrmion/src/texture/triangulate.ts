// The Delaunay triangulation of points on a torus, from that of the points and a rim of their images.
import { cross, dot, InputError, type Mat3, norm, toCartesian, type Vec3 } from '@hall/core';
import { minus, plus, scaled } from '@hall/core/math';
import Delaunator from 'delaunator';
import { type CellGeometry, dualPair, turned } from './cell.js';

/**
 * The corners of a square or a hexagon lie on one circle, and rounding would cut its images in different ways.
 * A slight stretch along a direction of no symmetry decides all such ties alike. It outweighs positions
 * that were rounded to four digits.
 */
const TIE_BREAK = { stretch: 1e-2, angle: 0.6545 };

const ATTEMPTS = 8;

export interface Corner {
  /** Which of the points this is an image of. */
  readonly point: number;
  readonly position: Vec3;
}

interface Image extends Corner {
  readonly isHome: boolean;
}

/** The points in one cell, and their images within `rim` of it, ordered by point and then by cell. */
function imagesOf(points: readonly Vec3[], { periods }: CellGeometry, rim: number): Image[] {
  const duals = dualPair(periods);
  const [rimU, rimV] = duals.map((dual) => rim * norm(dual));
  const images: Image[] = [];
  points.forEach((position, point) => {
    const [u, v] = duals.map((dual) => dot(dual, position));
    for (let i = Math.ceil(-rimU - u); i <= 1 + rimU - u; i++) {
      for (let j = Math.ceil(-rimV - v); j <= 1 + rimV - v; j++) {
        const shift = plus(scaled(periods[0], i), scaled(periods[1], j));
        const isHome = i === -Math.floor(u) && j === -Math.floor(v);
        images.push({ point, position: plus(position, shift), isHome });
      }
    }
  });
  return images;
}

/** Positive if the corners run anticlockwise about the normal. */
export const signedArea = ([a, b, c]: readonly Corner[], normal: Vec3): number =>
  dot(cross(minus(b.position, a.position), minus(c.position, a.position)), normal) / 2;

function circumdiameter(corners: readonly Corner[], normal: Vec3): number {
  const sides = corners.map(({ position }, i) => norm(minus(position, corners[(i + 1) % 3].position)));
  return (sides[0] * sides[1] * sides[2]) / (2 * Math.abs(signedArea(corners, normal)));
}

function planeAxes(frame: Mat3, turn: number): Vec3[] {
  const along = (direction: Vec3) => turned(toCartesian(direction, frame), frame[2], TIE_BREAK.angle + turn);
  return [along([1 + TIE_BREAK.stretch, 0, 0]), along([0, 1, 0])];
}

/** The 2N triangles of N points that repeat with the cell, each anticlockwise about its normal. `turn` turns the stretch. */
export function triangulate(points: readonly Vec3[], geometry: CellGeometry, turn: number): Corner[][] {
  const normal = geometry.frame[2];
  const axes = planeAxes(geometry.frame, turn);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const rim = 3 * 2 ** attempt * Math.sqrt(geometry.area / points.length);
    const images = imagesOf(points, geometry, rim);
    const plane = Float64Array.from(
      images.flatMap(({ position }) => axes.map((axis) => dot(axis, position))),
    );
    const { triangles } = new Delaunator(plane);
    const kept: Corner[][] = [];
    for (let at = 0; at < triangles.length; at += 3) {
      const indices = [...triangles.subarray(at, at + 3)];
      // The order of the images is the same after a translation, so this keeps one image of each triangle.
      if (!images[Math.min(...indices)].isHome) continue;
      const corners = indices.map((index) => images[index]);
      kept.push(signedArea(corners, normal) > 0 ? corners : corners.reverse());
    }
    // A circle inside the rim is empty in the infinite crystal too.
    const isSure = kept.every((corners) => circumdiameter(corners, normal) < 0.97 * rim);
    if (isSure && kept.length === 2 * points.length) return kept;
  }
  throw new InputError(
    'the sites of a layer cannot be joined into triangles',
    'Check that no two of them coincide.',
  );
}
