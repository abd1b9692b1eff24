// D(q) = Σ_R exp(2πi q·R) Φ(R)/√(M M′) with its LO-TO term. Wang adds C(q) W(q), where W sums the phases of the
// supercell's nearest images. Gonze adds the periodic sum E(q), and takes it out of Φ at the commensurate q.
import {
  dot,
  forEachTerm,
  InputError,
  inverse,
  mat3,
  type Mat3,
  OperatorBuilder,
  type RealSpaceOperator,
  toCartesian,
  transpose,
} from '@hall/core';
import { HOME, minus, Tiling } from '@hall/core/math';
import { type Backend, wasmBackend } from '@hall/linalg';
import { type Channel, createBatch, type FourierTable, readLane, tabulate } from '@hall/linalg/kernels';
import { largest } from '../files/blocks.js';
import { onNearestImages } from '../images.js';
import type { PhononModel } from '../model.js';
import { axesOf, coordinatesOf } from './coordinates.js';
import { DipoleSum, dipoleTable, type DipoleTable, type Ewald, ewaldFor } from './dipoles.js';

export type Nac = 'wang' | 'gonze' | 'none';

/** Plain data. Its channels are D and, with `derivatives`, its three derivatives; then as many for Wang's W. */
export interface DynamicsTable {
  readonly fourier: FourierTable;
  readonly derivatives: boolean;
  readonly dipoles?: DipoleTable;
}

/** In e. The dipole part of smaller charges is below the noise of the force constants. */
export const NEGLIGIBLE_CHARGE = 1e-3;

const hasDipoles = ({ born, supercell }: PhononModel): boolean =>
  born !== undefined && supercell !== undefined;

/** Gonze's by default, which unlike Wang's is periodic and does not depend on the cell. */
export function chooseNac(model: PhononModel, nac: Nac | undefined = model.nac): Nac {
  const isPolar = hasDipoles(model) && model.dimensions === 3;
  if (nac === undefined) {
    if (isPolar) return 'gonze';
    if (!hasDipoles(model) || largest(model.born!.charges) <= NEGLIGIBLE_CHARGE) return 'none';
    throw new InputError(
      "this sheet is polar, and hall has no LO-TO term for a sheet, so its longitudinal optical branches would be off between the supercell's q-points",
      'Give `nac: none` to accept that. The Born charges then only couple it to the field.',
    );
  }
  if (nac === 'none' || isPolar) return nac;
  throw new InputError(
    model.born
      ? 'an LO-TO term needs a three-dimensional crystal with force constants from a supercell'
      : 'the model has no Born charges, so it has no LO-TO term',
    model.born ? 'Leave out `nac`.' : 'Put a BORN file beside it, or leave out `nac`.',
  );
}

/** Gonze's E as force constants of the supercell, and the on-site term Σ_b E_ab(0) that keeps the sum rule. */
function dipoleConstants(
  model: PhononModel,
  ewald: Ewald,
  backend: Backend,
): { spread: RealSpaceOperator; onSite: RealSpaceOperator } {
  const whole = { ...model, inPlane: false };
  const size = 3 * model.atoms.length;
  const dual = transpose(model.supercell!);
  const points = new Tiling(dual).copies.map((copy) => toCartesian(copy, inverse(dual)));
  const batch = createBatch(backend.createWorkspace(), size);
  const [sum, block] = [new DipoleSum(batch, dipoleTable(whole, ewald)), batch.allocate(1)];
  // Whole numbers must be exact, so that K = 0 is left out.
  const flat = Float64Array.from(points.flat(), (x) => (Math.abs(x - Math.round(x)) < 1e-9 ? 0 : x));
  const matrices: Float64Array[] = [];
  for (let first = 0; first < points.length; first += batch.lanes) {
    const count = Math.min(batch.lanes, points.length - first);
    block.reals.fill(0);
    sum.add(flat, first, count, block.address, false);
    for (let lane = 0; lane < count; lane++) matrices.push(readLane(batch, block, lane));
  }
  const at = (a: number, b: number, i: number, j: number) => 2 * ((3 * b + j) * size + 3 * a + i);
  const masses = (a: number, b: number) => Math.sqrt(model.atoms[a].mass * model.atoms[b].mass);
  const angles = new Tiling(model.supercell!).copies.map((cell) =>
    points.map((q) => 2 * Math.PI * dot(q, cell)),
  );
  const [cos, sin] = [Math.cos, Math.sin].map((part) => angles.map((row) => row.map(part)));
  const spread = onNearestImages(model, model.supercell!, (a, b, copy) =>
    mat3((i, j) => {
      const index = at(a, b, i, j);
      const total = matrices.reduce(
        (sum, data, q) => sum + cos[copy][q] * data[index] + sin[copy][q] * data[index + 1],
        0,
      );
      return (masses(a, b) * total) / points.length;
    }),
  );
  const onSite = new OperatorBuilder(size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      const [a, b] = [Math.floor(row / 3), Math.floor(column / 3)];
      onSite.add(HOME, row, 3 * a + (column % 3), masses(a, b) * matrices[0][2 * (column * size + row)]);
    }
  }
  return { spread, onSite: onSite.build() };
}

/** The force constants as a q2r file would hold them: without the dipole part, which has the symmetry of the charges. */
export function withoutDipoles(model: PhononModel): Pick<PhononModel, 'forceConstants' | 'removedDipoles'> {
  const { forceConstants, removedDipoles, dimensions, nac = 'gonze' } = model;
  if (removedDipoles || !hasDipoles(model) || dimensions === 2 || nac !== 'gonze') return { forceConstants };
  const ewald = ewaldFor(model);
  const { spread, onSite } = dipoleConstants(model, ewald, wasmBackend);
  const terms: [number, RealSpaceOperator][] = [
    [1, forceConstants],
    [-1, spread],
    [1, onSite],
  ];
  return { forceConstants: onCoordinates(model, terms, false), removedDipoles: ewald };
}

/** The terms whose sum is the part of Φ that the table holds. */
function termsOf(
  model: PhononModel,
  ewald: Ewald | undefined,
  backend: Backend,
): [number, RealSpaceOperator][] {
  const { forceConstants, removedDipoles } = model;
  if (!removedDipoles)
    return [
      [1, forceConstants],
      ...(ewald ? [[-1, dipoleConstants(model, ewald, backend).spread] as [number, RealSpaceOperator]] : []),
    ];
  const { spread, onSite } = dipoleConstants(model, removedDipoles, backend);
  return [
    [1, forceConstants],
    [-1, onSite],
    [ewald ? 0 : 1, spread],
  ];
}

/** The Hermitian part of Σ factor × operator, on the coordinates that move, and over √(M M′) if `weighed`. */
function onCoordinates(
  model: PhononModel,
  terms: readonly [number, RealSpaceOperator][],
  weighed: boolean,
): RealSpaceOperator {
  const [axes, coordinates] = [axesOf(model), coordinatesOf(model)];
  const builder = new OperatorBuilder(coordinates.length);
  for (const [factor, operator] of terms) {
    forEachTerm(operator, (cell, row, column, value) => {
      if (row % 3 >= axes || column % 3 >= axes) return;
      const [i, j] = [row, column].map((index) => axes * Math.floor(index / 3) + (index % 3));
      const half = (factor * value * (weighed ? coordinates[i].lightness * coordinates[j].lightness : 1)) / 2;
      builder.add(cell, i, j, half).add(minus(HOME, cell), j, i, half);
    });
  }
  return builder.build();
}

export function dynamicsTable(
  model: PhononModel,
  nac: Nac,
  derivatives: boolean,
  backend: Backend,
): DynamicsTable {
  const ewald = nac === 'gonze' ? (model.removedDipoles ?? ewaldFor(model)) : undefined;
  const operators = [onCoordinates(model, termsOf(model, ewald, backend), true)];
  if (nac === 'wang') {
    const share: Mat3 = mat3(() => 1 / new Tiling(model.supercell!).copies.length);
    operators.push(onCoordinates(model, [[1, onNearestImages(model, model.supercell!, () => share)]], false));
  }
  const axes = derivatives ? [undefined, 0, 1, 2] : [undefined];
  const channels = operators.flatMap((operator) =>
    axes.map((derivative): Channel => [{ operator, derivative }]),
  );
  const geometry = { lattice: model.lattice, centres: coordinatesOf(model).map(({ place }) => place) };
  return {
    fourier: tabulate(geometry, channels),
    derivatives,
    dipoles: nac === 'none' ? undefined : dipoleTable(model, ewald),
  };
}
