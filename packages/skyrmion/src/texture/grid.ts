// A micromagnetic grid as a periodic field of directions. Places count in steps of the grid from its first node.
import { DEGREE, InputError, norm, type Vec3, vec3 } from '@hall/core';
import { modulo, plus, scaled, vectorAt } from '@hall/core/math';
import { angleBetween, unit } from './cell.js';
import type { GridMesh, SpinSamples } from './types.js';

/** Across the faces of a periodic box, spins turn by no more than this, or this many times the most inside it. */
const SEAM = { angle: 20 * DEGREE, ratio: 2 };

export interface Grid extends GridMesh {
  /** Indices wrap round. */
  at(node: Vec3): Vec3;
}

export function gridOf(
  { values }: SpinSamples,
  mesh: GridMesh,
  layer: number | undefined,
  isSheet: boolean,
): Grid {
  const [nx, ny, nz] = mesh.nodes;
  if (layer === undefined ? isSheet && nz > 1 : layer > nz) {
    throw new InputError(
      `the grid has ${nz} layers, ${layer ? `so none is number ${layer}` : 'but the crystal is a sheet'}`,
      `Give "layer" from 1 to ${nz}.`,
    );
  }
  return {
    ...mesh,
    nodes: [nx, ny, layer ? 1 : nz],
    at: ([i, j, l]) =>
      vectorAt(values, modulo(i, nx) + nx * (modulo(j, ny) + ny * (layer ? layer - 1 : modulo(l, nz)))),
  };
}

export function* nodesOf({ nodes: [nx, ny, nz] }: Grid): Generator<Vec3> {
  for (let l = 0; l < nz; l++) for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) yield [i, j, l];
}

/** The trilinear mean of the directions. It is zero beside an empty cell, where no spin can be trusted. */
export function interpolate(grid: Grid, place: Vec3): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  for (let corner = 0; corner < 8; corner++) {
    const node = vec3((axis) => Math.floor(place[axis]) + ((corner >> axis) & 1));
    const [u, v, w] = vec3((axis) => 1 - Math.abs(place[axis] - node[axis]));
    if (u * v * w < 1e-9) continue;
    const vector = grid.at(node);
    if (norm(vector) === 0) return vector;
    sum = plus(sum, scaled(unit(vector), u * v * w));
  }
  return sum;
}

/** The widest angle of one step along an axis, in radians: inside the box, and across its faces. */
export function stepsAlong(grid: Grid, axis: number): { inside: number; seam: number; isOpen: boolean } {
  const { nodes, at } = grid;
  const widest = { inside: 0, seam: 0 };
  const step = vec3((other) => Number(other === axis));
  for (const node of nodes[axis] === 1 ? [] : nodesOf(grid)) {
    const place = node[axis] + 1 === nodes[axis] ? 'seam' : 'inside';
    const [from, to] = [at(node), at(plus(node, step))];
    if (norm(from) > 0 && norm(to) > 0) widest[place] = Math.max(widest[place], angleBetween(from, to));
  }
  return { ...widest, isOpen: widest.seam > Math.max(SEAM.angle, SEAM.ratio * widest.inside) };
}

/**
 * The widest angle of one step along each axis, in radians. Refuses a box that was simulated with open boundaries,
 * since interpolation would hide the jump at its faces.
 */
export function widestSteps(grid: Grid): Vec3 {
  return vec3((axis) => {
    const { inside, seam, isOpen } = stepsAlong(grid, axis);
    if (!isOpen) return Math.max(inside, seam);
    throw new InputError(
      `the grid is not periodic along ${'xyz'[axis]}: spins turn by ${(seam / DEGREE).toFixed(0)}° between opposite faces`,
      `Simulate with periodic boundaries, or ${axis === 2 ? 'choose one "layer"' : 'give "fill": true if the rim is nearly uniform'}.`,
    );
  });
}
