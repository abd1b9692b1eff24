// A micromagnetic grid at the atoms, by trilinear interpolation of its directions. The box is periodic, and its
// corner lies at the crystal's origin.
import {
  cross,
  determinant,
  dot,
  InputError,
  inverse,
  type Mat3,
  mat3,
  norm,
  toCartesian,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { DEGREE, isWhole, meshSize, modulo, plus, rounded, scaled, vectorAt } from '@hall/core/internal';
import { angleBetween, type CellGeometry, cellGeometry, type MagneticCell, shown, unit } from './cell.js';
import type { GridMesh, SampledPattern, SpinFunction, SpinSamples } from './types.js';

/** The relative difference in size that is absorbed at true size: a hexagonal cell never fits a grid exactly. */
export const SIZE_TOLERANCE = 0.02;

/** Across the faces of a periodic box, spins turn by no more than this, or this many times the most inside it. */
const SEAM = { angle: 20 * DEGREE, ratio: 2 };

interface Grid extends GridMesh {
  /** Indices wrap round. */
  at(node: Vec3): Vec3;
}

function gridOf({ values }: SpinSamples, mesh: GridMesh, layer: number | undefined, isSheet: boolean): Grid {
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

/** Interpolation would hide the jump at the faces of a box that was simulated with open boundaries. */
function checkSeams({ nodes, at }: Grid): void {
  for (const axis of [0, 1, 2]) {
    const widest = { inside: 0, seam: 0 };
    const step = vec3((other) => Number(other === axis));
    for (let index = 0; nodes[axis] > 1 && index < meshSize(nodes); index++) {
      const node: Vec3 = [
        index % nodes[0],
        Math.floor(index / nodes[0]) % nodes[1],
        Math.floor(index / (nodes[0] * nodes[1])),
      ];
      const place = node[axis] + 1 === nodes[axis] ? 'seam' : 'inside';
      widest[place] = Math.max(widest[place], angleBetween(at(node), at(plus(node, step))));
    }
    if (widest.seam <= Math.max(SEAM.angle, SEAM.ratio * widest.inside)) continue;
    throw new InputError(
      `the grid is not periodic along ${'xyz'[axis]}: spins turn by ${(widest.seam / DEGREE).toFixed(0)}° between opposite faces`,
      `Simulate with periodic boundaries${axis === 2 ? ', or choose one "layer"' : ''}.`,
    );
  }
}

/** The cell's vectors, in the order and sense that lie nearest to x, y and z and are right-handed like them. */
function stretchedBox({ vectors: [a, b, c], frame }: CellGeometry): Mat3 {
  const second = scaled(b, Math.sign(dot(cross(a, b), frame[2])));
  const ring = [a, second, scaled(a, -1), scaled(second, -1)];
  const third = scaled(c, Math.sign(dot(c, frame[2])));
  const alignment = ([x, y]: Mat3) => dot(unit(x), frame[0]) + dot(unit(y), frame[1]);
  return ring
    .map((x, i): Mat3 => [x, ring[(i + 1) % 4], third])
    .reduce((best, box) => (alignment(box) > alignment(best) + 1e-9 ? box : best));
}

/** The box, adjusted so that it holds whole magnetic cells, or so that the cell holds whole boxes. */
function trueBox({ vectors, frame }: CellGeometry, { nodes, step }: Grid): Mat3 {
  const sizes = vec3((axis) => nodes[axis] * step[axis]);
  // A grid of one layer is the same at every height.
  const isFlat = nodes[2] === 1;
  const cell: Mat3 = isFlat ? [vectors[0], vectors[1], frame[2]] : vectors;
  const box = mat3((i, j) => (isFlat && i === 2 ? 1 : sizes[i]) * frame[i][j]);
  const times = (left: Mat3, right: Mat3) => mat3((i, j) => toCartesian(left[i], right)[j]);
  const whole = (ratio: Mat3) => mat3((i, j) => rounded(ratio[i])[j]);
  const [cellsInBox, boxesInCell] = [whole(times(box, inverse(cell))), whole(times(cell, inverse(box)))];
  const fitted = [cellsInBox, inverse(boxesInCell)]
    .filter((ratio) => Math.abs(determinant(ratio)) > 0)
    .map((ratio) => times(ratio, cell))
    .find((edges) =>
      edges.every(
        (edge, i) =>
          isWhole(toReduced(edge, box), SIZE_TOLERANCE) && Math.abs(toReduced(edge, box)[i] - 1) < 0.5,
      ),
    );
  if (fitted) return fitted;
  const axes = isFlat ? 2 : 3;
  throw new InputError(
    `the box of ${shown(sizes.slice(0, axes), ' × ')} Å does not fit the magnetic cell of ` +
      `${shown(vectors.slice(0, axes).map(norm), ' × ')} Å at ${shown([angleBetween(vectors[0], vectors[1]) / DEGREE])}°`,
    'Choose a cell with the periods of the box, or give "fit": "stretch".',
  );
}

export function sampleGrid(cell: MagneticCell, pattern: SampledPattern, mesh: GridMesh): SpinFunction {
  const geometry = cellGeometry(cell);
  const grid = gridOf(pattern.samples, mesh, pattern.layer, cell.dimensions === 2);
  checkSeams(grid);
  const toBox = inverse(pattern.fit === 'stretch' ? stretchedBox(geometry) : trueBox(geometry, grid));
  return (position) => {
    const fraction = toCartesian(position, toBox);
    const place = vec3((axis) => fraction[axis] * grid.nodes[axis] - grid.base[axis] / grid.step[axis]);
    let sum: Vec3 = [0, 0, 0];
    for (let corner = 0; corner < 8; corner++) {
      const node = vec3((axis) => Math.floor(place[axis]) + ((corner >> axis) & 1));
      const [u, v, w] = vec3((axis) => 1 - Math.abs(place[axis] - node[axis]));
      if (u * v * w < 1e-9) continue;
      const vector = grid.at(node);
      // An atom beside an empty cell has no spin that can be trusted.
      if (norm(vector) === 0) return vector;
      sum = plus(sum, scaled(unit(vector), u * v * w));
    }
    return toCartesian(sum, geometry.frame);
  };
}
