import { InputError, norm, type Quantity, type Vec3 } from '@hall/core';
import { isVec3, isWhole } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { type Backend, ComplexMatrix, wasmBackend } from '@hall/linalg';
import { createBatch, readLane } from '@hall/linalg/kernels';
import { z } from 'zod';
import { WAVENUMBERS } from '../constants.js';
import type { PhononModel } from '../model.js';
import { varied } from '../variants.js';
import { checkModel, checkPoints } from './check-model.js';
import { Dynamics } from './dynamics.js';
import { foldInPlace } from './folding.js';
import { chooseNac, dynamicsTable } from './table.js';

/** In reduced coordinates: how near to Γ its limit is taken. */
const LIMIT = 1e-12;

export const DYNAMICS_OPTIONS = z.strictObject({
  nac: option.choice("the LO-TO term (default: the model's, or gonze, or none without Born charges)", [
    'wang',
    'gonze',
    'none',
  ]),
  direction: option.any<Vec3 | readonly (Vec3 | undefined)[]>(
    'the reduced direction from which Γ is approached, for all points or for each; without one Γ has no LO-TO splitting',
  ),
  backend: option.any<Backend>('the kernels (default: WebAssembly)'),
});

export type DynamicsOptions = z.input<typeof DYNAMICS_OPTIONS>;

/** The points, and those at which the LO-TO term is taken. */
export function flatPoints(
  model: PhononModel,
  qPoints: readonly Vec3[],
  { direction, nac }: DynamicsOptions,
): [Float64Array, Float64Array] {
  checkPoints(qPoints);
  const [points, images] = [0, 0].map(() => new Float64Array(3 * qPoints.length));
  const isShared = direction === undefined || typeof direction[0] === 'number';
  qPoints.forEach((q, point) => {
    const own = (isShared ? direction : direction[point]) as Vec3 | undefined;
    if (own !== undefined && !(isVec3(own) && norm(own) > 0))
      throw new InputError(
        `${JSON.stringify(own)} is not a direction`,
        'Give three reduced coordinates, not all zero.',
      );
    const isGamma = isWhole(q, LIMIT);
    for (let axis = 0; axis < 3; axis++) {
      points[3 * point + axis] = q[axis];
      images[3 * point + axis] = !isGamma ? q[axis] : own ? (LIMIT * own[axis]) / norm(own) : 0;
    }
  });
  if (chooseNac(model, nac) === 'wang') foldInPlace(images, model.lattice);
  return [points, images];
}

function prepare(model: PhononModel, qPoints: readonly Vec3[], options: DynamicsOptions) {
  parseOptions(DYNAMICS_OPTIONS, options);
  checkModel(model);
  const { backend = wasmBackend } = options;
  const [points, images] = flatPoints(model, qPoints, options);
  const table = dynamicsTable(model, chooseNac(model, options.nac), false, backend);
  const batch = createBatch(backend.createWorkspace(), table.fourier.order);
  const dynamics = new Dynamics(batch, table);
  const forEachBatch = (visit: (count: number) => void) => {
    for (let first = 0; first < qPoints.length; first += batch.lanes) {
      const count = Math.min(batch.lanes, qPoints.length - first);
      dynamics.solveAt(points, first, count, images);
      visit(count);
    }
  };
  return { batch, matrix: dynamics.matrices.part(0, batch.matrixBytes / 8), forEachBatch };
}

/** In eV/(Å² u), with the phases exp(2πi q·R) of the cells alone. The points are reduced. */
export function dynamicalMatrices(
  model: PhononModel,
  qPoints: readonly Vec3[],
  options: DynamicsOptions = {},
): ComplexMatrix[] {
  const { batch, matrix, forEachBatch } = prepare(model, qPoints, options);
  const matrices: ComplexMatrix[] = [];
  forEachBatch((count) => {
    for (let lane = 0; lane < count; lane++)
      matrices.push(new ComplexMatrix(batch.order, batch.order, readLane(batch, matrix, lane)));
  });
  return matrices;
}

function frequenciesOf(model: PhononModel, qPoints: readonly Vec3[], options: DynamicsOptions): number[][] {
  const { batch, matrix, forEachBatch } = prepare(model, qPoints, options);
  const { order, lanes } = batch;
  const [squares, vectors] = [batch.workspace.allocate(order * lanes), batch.allocate(1)];
  const value: number[][] = [];
  forEachBatch((count) => {
    batch.diagonalise(matrix, squares, vectors);
    const solved = squares.reals;
    for (let lane = 0; lane < count; lane++) {
      const branches = [];
      for (let at = lane; at < order * lanes; at += lanes)
        branches.push(WAVENUMBERS * Math.sign(solved[at]) * Math.sqrt(Math.abs(solved[at])));
      value.push(branches);
    }
  });
  return value;
}

export interface Frequencies<Value = number[][]> extends Quantity<Value> {
  /** In the shape of `value`, if the model has `variants`. */
  readonly modelError?: Value;
}

/** `value[point][branch]` without a field, ascending. An imaginary frequency is given as a negative one. */
export function phononFrequencies(
  model: PhononModel,
  qPoints: readonly Vec3[],
  options: DynamicsOptions = {},
): Frequencies {
  const value = frequenciesOf(model, qPoints, options);
  const { variants = [] } = model;
  if (variants.length === 0) return { unit: 'cm⁻¹', value };
  const others = variants.map((variant) => frequenciesOf(varied(model, variant), qPoints, options));
  const errorOf = (own: number, point: number, branch: number) =>
    Math.hypot(...variants.map(({ factor }, at) => factor * (others[at][point][branch] - own)));
  const modelError = value.map((branches, point) => branches.map((own, j) => errorOf(own, point, j)));
  return { unit: 'cm⁻¹', value, modelError };
}
