import { type Mat3, norm, toCartesian, type Vec3 } from '@hall/core';
import { cellsWithin, minus, plus, rounded } from '@hall/core/math';

export const showCell = (cell: Vec3): string => `(${cell.join(', ')})`;

const NEIGHBOURS = cellsWithin(1);

/** The lattice vector nearest to a point in reduced coordinates, and its distance in Å. */
export function nearestCell(point: Vec3, lattice: Mat3): { cell: Vec3; distance: number } {
  const guess = rounded(point);
  let nearest = { cell: guess, distance: norm(toCartesian(minus(point, guess), lattice)) };
  for (const step of NEIGHBOURS) {
    const cell = plus(guess, step);
    const distance = norm(toCartesian(minus(point, cell), lattice));
    if (distance < nearest.distance - 1e-9) nearest = { cell, distance };
  }
  return nearest;
}

/** The distance in Å from a point in reduced coordinates to the second-nearest lattice vector. */
export function secondDistance(point: Vec3, lattice: Mat3): number {
  const offset = minus(point, nearestCell(point, lattice).cell);
  return NEIGHBOURS.map((step) => norm(toCartesian(minus(offset, step), lattice))).sort((a, b) => a - b)[1];
}
