// A micromagnetic grid at the atoms, by trilinear interpolation of its directions. The box is periodic, and its
// corner lies at the crystal's origin.
import {
  cross,
  DEGREE,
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
import { isWhole, modulo, rounded, scaled } from '@hall/core/math';
import { angleBetween, type CellGeometry, cellGeometry, type MagneticCell, shown, unit } from './cell.js';
import { type FilledGrid, filledGrid } from './fill.js';
import { type Grid, gridOf, interpolate, nodesOf, widestSteps } from './grid.js';
import { lossOf } from './resolution.js';
import type { SpinSource } from './source.js';
import type { GridMesh, SampledPattern } from './types.js';

/** The relative difference in size that is absorbed at true size: a hexagonal cell never fits a grid exactly. */
export const SIZE_TOLERANCE = 0.02;

/** How much the images of a spin may differ, in a simulation that spans several magnetic cells. */
export const RELAXED_PERIOD_TOLERANCE = 5 * DEGREE;

/** Orientations this near are equally good, however the lattice was rounded. */
const ALIGNMENT_TIE = 1e-3;

/** A grid of one layer is the same at every height, so only two of its axes count. */
const axesOf = ({ nodes }: Grid): number => (nodes[2] === 1 ? 2 : 3);

function describeBox(grid: Grid): string {
  const sizes = grid.nodes.map((count, axis) => count * grid.step[axis]);
  return `the box of ${shown(sizes.slice(0, axesOf(grid)), ' × ')} Å`;
}

const describeCell = ({ vectors }: CellGeometry, grid: Grid): string =>
  `the magnetic cell of ${shown(vectors.slice(0, axesOf(grid)).map(norm), ' × ')} Å ` +
  `at ${shown([angleBetween(vectors[0], vectors[1]) / DEGREE])}°`;

const RESIZE = 'Choose a cell with the periods of the box, check its "meshunit", or give "fit": "stretch".';

/** The cell's vectors, in the order and sense that lie nearest to x, y and z and are right-handed like them. */
function stretchedBox({ vectors: [a, b, c], frame }: CellGeometry): Mat3 {
  const second = scaled(b, Math.sign(dot(cross(a, b), frame[2])));
  const ring = [a, second, scaled(a, -1), scaled(second, -1)];
  const third = scaled(c, Math.sign(dot(c, frame[2])));
  const alignment = ([x, y]: Mat3) => dot(unit(x), frame[0]) + dot(unit(y), frame[1]);
  return ring
    .map((x, i): Mat3 => [x, ring[(i + 1) % 4], third])
    .reduce((best, box) => (alignment(box) > alignment(best) + ALIGNMENT_TIE ? box : best));
}

/** The box, adjusted so that it holds whole magnetic cells, or so that the cell holds whole boxes. */
function trueBox(geometry: CellGeometry, grid: Grid): Mat3 {
  const { vectors, frame } = geometry;
  const sizes = vec3((axis) => grid.nodes[axis] * grid.step[axis]);
  const isFlat = axesOf(grid) === 2;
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
  throw new InputError(`${describeBox(grid)} does not fit ${describeCell(geometry, grid)}`, RESIZE);
}

/** The atoms see one magnetic cell of a larger box, so every node must agree with its image in that cell. */
function checkRepeats(
  geometry: CellGeometry,
  grid: Grid,
  box: Mat3,
  placeOf: (position: Vec3) => Vec3,
): void {
  const { vectors, frame } = geometry;
  const cell: Mat3 = axesOf(grid) === 2 ? [vectors[0], vectors[1], frame[2]] : vectors;
  const toCell = inverse(cell);
  if (Math.abs(determinant(box)) < 1.5 * Math.abs(determinant(cell))) return;
  for (const node of nodesOf(grid)) {
    const fraction = vec3((axis) => (node[axis] + grid.base[axis] / grid.step[axis]) / grid.nodes[axis]);
    const reduced = toCartesian(toCartesian(fraction, box), toCell);
    const folded = vec3((axis) => modulo(reduced[axis], 1));
    const angle = angleBetween(grid.at(node), interpolate(grid, placeOf(toCartesian(folded, cell))));
    if (angle <= RELAXED_PERIOD_TOLERANCE) continue;
    throw new InputError(
      `${describeBox(grid)} is larger than ${describeCell(geometry, grid)}, and its texture is not periodic in the magnetic cell`,
      RESIZE,
    );
  }
}

export function sampleGrid(
  cell: MagneticCell,
  pattern: SampledPattern,
  mesh: GridMesh,
): Pick<SpinSource, 'spin' | 'check'> & { filling?: Vec3 } {
  const geometry = cellGeometry(cell);
  const given = gridOf(pattern.samples, mesh, pattern.layer, cell.dimensions === 2);
  const { grid, steps, direction }: FilledGrid = pattern.fill
    ? filledGrid(given)
    : { grid: given, steps: widestSteps(given) };
  const isStretched = pattern.fit === 'stretch';
  const box = isStretched ? stretchedBox(geometry) : trueBox(geometry, grid);
  const toBox = inverse(box);
  function placeOf(position: Vec3): Vec3 {
    const fraction = toCartesian(position, toBox);
    return vec3((axis) => fraction[axis] * grid.nodes[axis] - grid.base[axis] / grid.step[axis]);
  }
  if (!isStretched) checkRepeats(geometry, grid, box, placeOf);
  return {
    filling: direction,
    spin: (position) => toCartesian(interpolate(grid, placeOf(position)), geometry.frame),
    check(texture) {
      const loss = lossOf(texture, grid, box, steps, pattern.reverse ? -1 : 1);
      if (loss === undefined) return;
      throw new InputError(
        `the atoms in ${describeCell(geometry, grid)} do not resolve ${pattern.samples.unitless ? 'the box' : describeBox(grid)}: ${loss}`,
        isStretched ? 'Choose a larger cell.' : 'Check its "meshunit", or give "fit": "stretch".',
      );
    },
  };
}
