// A finite sample, such as a disc, as one cell of a periodic texture: a uniform magnet continues it past its rim.
import { DEGREE, InputError, norm, type Vec3, vec3 } from '@hall/core';
import { modulo, plus } from '@hall/core/math';
import { angleBetween, unit } from './cell.js';
import { type Grid, nodesOf, stepsAlong } from './grid.js';

/** The most that a spin of the rim may differ from the filling. Well below 90°, the filling adds no charge. */
const WIDEST_RIM = 60 * DEGREE;

export interface FilledGrid {
  readonly grid: Grid;
  /** The widest angle of one step along each axis, within the sample. */
  readonly steps: Vec3;
  /** Undefined if there was nothing to fill. */
  readonly direction?: Vec3;
}

/**
 * Gives the mean direction of the rim to the empty cells, and to the faces of the box that were simulated with open
 * boundaries. A rim that winds, as that of a vortex does, has no such direction and is refused.
 */
export function filledGrid(given: Grid): FilledGrid {
  const along = [0, 1, 2].map((axis) => stepsAlong(given, axis));
  const steps = vec3((axis) => Math.max(along[axis].inside, along[axis].isOpen ? 0 : along[axis].seam));
  const isOnFace = (node: Vec3) =>
    along.some(({ isOpen }, axis) => isOpen && (node[axis] + 1) % given.nodes[axis] <= 1);
  const isEmpty = (node: Vec3) => norm(given.at(node)) === 0;
  const offsets = [0, 1, 2]
    .filter((axis) => given.nodes[axis] > 1)
    .flatMap((axis) => [1, -1].map((sign) => vec3((other) => (other === axis ? sign : 0))));
  const rim: Vec3[] = [];
  for (const node of nodesOf(given))
    if (!isEmpty(node) && (isOnFace(node) || offsets.some((offset) => isEmpty(plus(node, offset)))))
      rim.push(unit(given.at(node)));
  if (rim.length === 0) return { grid: given, steps };
  const sum = rim.reduce((total, spin) => plus(total, spin));
  const widest = norm(sum) === 0 ? Math.PI : rim.reduce((most, s) => Math.max(most, angleBetween(s, sum)), 0);
  if (widest > WIDEST_RIM)
    throw new InputError(
      `the spins at the rim of the sample differ from their mean by up to ${Math.round(widest / DEGREE)}°, so no uniform filling continues them`,
      given.nodes[2] > 1
        ? 'Choose one "layer", or simulate with periodic boundaries.'
        : 'Simulate a larger sample, or one with periodic boundaries.',
    );
  const direction = unit(sum);
  const isOutside = (node: Vec3) =>
    isEmpty(node) || isOnFace(vec3((axis) => modulo(node[axis], given.nodes[axis])));
  return {
    grid: { ...given, at: (node) => (isOutside(node) ? direction : given.at(node)) },
    steps,
    direction,
  };
}
