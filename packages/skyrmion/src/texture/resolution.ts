// Whether the atoms of a magnetic cell hold the texture of the grid that they sample.
import { cross, DEGREE, dot, type Mat3, norm, type Vec3 } from '@hall/core';
import { plus } from '@hall/core/math';
import type { SpinTexture } from '../types.js';
import { angleBetween, cellGeometry, shown, unit } from './cell.js';
import { topologicalCharge } from './charge.js';
import { type Grid, nodesOf } from './grid.js';
import { solidAngleOf } from './layers.js';

/** A grid whose spins stay this near their mean is uniform, but for noise. */
const UNIFORM = 2.5 * DEGREE;

/** The half angle, up to 90°, of the cone about the mean spin that holds all spins. */
function coneOf(grid: Grid): number {
  let sum: Vec3 = [0, 0, 0];
  for (const node of nodesOf(grid)) sum = plus(sum, grid.at(node));
  let widest = 0;
  for (const node of nodesOf(grid)) widest = Math.max(widest, angleBetween(grid.at(node), sum));
  return norm(sum) === 0 ? Math.PI / 2 : Math.min(widest, Math.PI / 2);
}

/** The charge of the box, if all its layers have one and the same. */
function chargeOf(grid: Grid): number | undefined {
  const sums = Array<number>(grid.nodes[2]).fill(0);
  for (const [i, j, l] of nodesOf(grid)) {
    const [a, b, c, d] = [0, 1, 3, 2].map((bits) => unit(grid.at([i + (bits & 1), j + (bits >> 1), l])));
    sums[l] += (solidAngleOf(a, b, c) ?? NaN) + (solidAngleOf(a, c, d) ?? NaN);
  }
  const charges = sums.map((sum) => Math.round(sum / (4 * Math.PI)));
  return charges.every((charge) => charge === charges[0]) ? charges[0] : undefined;
}

/**
 * What the atoms lose of a grid, if anything. `box` holds its edges in the crystal, and `steps` the widest angle
 * of one step along each. `sense` is −1 if the spins are opposite to the grid's vectors.
 */
export function lossOf(
  texture: SpinTexture,
  grid: Grid,
  box: Mat3,
  steps: Vec3,
  sense: number,
): string | undefined {
  const cone = coneOf(grid);
  if (cone < UNIFORM) return undefined;
  const { charge, layers, normal } = topologicalCharge(texture);
  const { vectors, area } = cellGeometry(texture);
  const inPlane = Math.sqrt((area * layers.length) / (texture.cells.length * texture.sites.length));
  const spacings = [inPlane, inPlane, Math.abs(dot(vectors[2], normal)) / layers.length];
  const turn = Math.max(
    ...steps.map((angle, axis) => (angle * grid.nodes[axis] * spacings[axis]) / norm(box[axis])),
  );
  // Nyquist's limit: a spiral on this cone makes half a turn from atom to atom.
  if (turn > Math.PI * Math.sin(cone) * (1 + 1e-6))
    return `its spins turn by up to ${shown([Math.round(turn / DEGREE)])}° from one atom to the next`;
  const own = chargeOf(grid);
  if (own === undefined) return undefined;
  const wanted = (sense * own * area) / norm(cross(box[0], box[1]));
  if (charge !== null && Math.abs(charge - wanted) < 0.5 / layers.length) return undefined;
  return `its charge in one cell is ${shown([wanted])}, but theirs is ${charge === null ? 'undefined' : shown([charge])}`;
}
