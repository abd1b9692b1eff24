// A ferromagnet's spinor model is H₀ + Σ_p H_p σ_p. In real orbitals, time reversal keeps the imaginary part of
// H_p, which is the spin-orbit coupling, and reverses the real part, which is the exchange splitting.
import {
  type BlochModel,
  forEachTerm,
  info,
  InputError,
  norm,
  OperatorBuilder,
  type RealSpaceOperator,
  vec3,
  type Vec3,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { cellKey, minus, unit } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import {
  checkSameOrbitals,
  rotatedSplitting,
  SPLITTING_OPTIONS,
  type SplittingOptions,
} from './collinear.js';
import { prepared } from './prepare.js';
import { onSiteValues } from './sites.js';
import { addWithSpin, combined, diagonal, onSiteSpin, PAULI } from './spinors.js';
import type { ExchangeModel } from './types.js';

/** Of the spin-dependent part of H: below this share across the moment, there is no spin-orbit coupling. */
const NO_COUPLING = 1e-4;

/** The share of the hopping that may be imaginary in real orbitals, and of the splitting that may point elsewhere. */
const [MOST_IMAGINARY, MOST_CANTED] = [0.1, 0.1];

/** In Å, between the centres of two partners. */
const MOST_SHIFT = 0.3;

const WITH_COUPLING = info(
  'spin-orbit-kept',
  'The model has spin-orbit coupling, so its Hall effect is the anomalous and the topological one together. A uniform texture gives the first alone.',
);

/** The old index of each new state: every orbital with spin up, followed by its partner. */
function interleavedOrder({ basis, spin, centres }: BlochModel): number[] {
  const order: number[] = [];
  if (basis?.every((one) => one.spin && one.spin.axis[2] > 1 - 1e-9)) {
    const keys = basis.map(({ site, l, mr, shell }) =>
      [...site.map((x) => Math.round(1e4 * x) + 0), l, mr, shell].join(),
    );
    basis.forEach(
      (one, up) =>
        one.spin!.up &&
        order.push(
          up,
          keys.findIndex((key, i) => key === keys[up] && !basis[i].spin!.up),
        ),
    );
  } else if (spin?.source === 'on-site' && !basis) {
    const heights = onSiteValues(spin.components[2]);
    forEachTerm(
      spin.components[0],
      (cell, i, j, re) => heights[i] === 0.5 && re === 0.5 && cellKey(cell) === 0 && order.push(i, j),
    );
  }
  const isPaired = (state: number, at: number) =>
    state >= 0 && norm(minus(centres[state], centres[order[at - (at % 2)]])) < MOST_SHIFT;
  if (order.length === centres.length && order.every(isPaired)) return order;
  throw new InputError(
    'the orbitals of the model are not pairs with spin up and down along z, on one site',
    'Give a spinor model with its projections (in the .win file, or by `projections`), or the two models of a collinear magnet.',
  );
}

function rebuilt(
  size: number,
  operator: RealSpaceOperator,
  add: (builder: OperatorBuilder, cell: Vec3, i: number, j: number, re: number, im: number) => unknown,
): RealSpaceOperator {
  const builder = new OperatorBuilder(size);
  forEachTerm(operator, (cell, i, j, re, im) => add(builder, cell, i, j, re, im));
  return builder.build();
}

/** Tr(O Σ_p weights[p] σ_p)/2, with σ₀ = 1. */
const component = (operator: RealSpaceOperator, weights: readonly number[]) =>
  rebuilt(operator.size / 2, operator, (builder, cell, i, j, re, im) =>
    weights.forEach((weight, p) => {
      const [, , x, y] = PAULI[p].find(([s, t]) => s === j % 2 && t === i % 2) ?? [0, 0, 0, 0];
      builder.add(cell, i >> 1, j >> 1, (weight * (x * re - y * im)) / 2, (weight * (x * im + y * re)) / 2);
    }),
  );

const realPart = (operator: RealSpaceOperator) =>
  rebuilt(operator.size, operator, (builder, cell, i, j, re) => builder.add(cell, i, j, re));
const sizeOf = ({ values }: RealSpaceOperator) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0));

/** The direction of the majority spin. */
function momentDirection(parts: readonly RealSpaceOperator[]): Vec3 {
  const [x, y, z] = parts.map(onSiteValues);
  const fields = x.map((_, i): Vec3 => [x[i], y[i], z[i]]);
  const total = vec3((axis) => -fields.reduce((sum, field) => sum + field[axis], 0));
  const lengths = fields.reduce((sum, field) => sum + norm(field), 0);
  if (norm(total) >= (1 - MOST_CANTED) * lengths && lengths > 0) return unit(total);
  throw new InputError(
    'the model is not a ferromagnet: its exchange fields are absent or not parallel',
    'Give the model of the ferromagnetic state.',
  );
}

/** From the spinor model of a ferromagnet. Its spin-orbit coupling stays as it is, fixed to the lattice. */
export async function ferromagnetExchangeModel(
  ferromagnet: BlochModel,
  options: SplittingOptions = {},
): Promise<ExchangeModel> {
  parseOptions(SPLITTING_OPTIONS, options);
  const given = prepared(ferromagnet, options.sheet);
  const order = interleavedOrder(given);
  const rank = order.map((_, old) => order.indexOf(old));
  const reordered = (operator: RealSpaceOperator) =>
    rebuilt(order.length, operator, (builder, cell, i, j, re, im) =>
      builder.add(cell, rank[i], rank[j], re, im),
    );
  const whole = reordered(given.hamiltonian);
  const [plain, ...parts] = [0, 1, 2, 3].map((p) =>
    component(
      whole,
      [0, 1, 2, 3].map((q) => +(q === p)),
    ),
  );
  const direction = momentDirection(parts);
  const along = component(whole, [0, ...direction]);
  const isCollinear =
    Math.hypot(...parts.map(sizeOf)) ** 2 - sizeOf(along) ** 2 < (NO_COUPLING * sizeOf(along)) ** 2;
  const hopping = combined([1, plain], [-1, diagonal(onSiteValues(plain))]);
  if (
    !isCollinear &&
    sizeOf(combined([1, hopping], [-1, realPart(hopping)])) > MOST_IMAGINARY * sizeOf(hopping)
  ) {
    throw new InputError(
      "the model's orbitals are not real, so its exchange splitting cannot be told from its spin-orbit coupling",
      'Make them from projections without localising them (num_iter = 0).',
    );
  }
  function split(operator: RealSpaceOperator): [RealSpaceOperator, RealSpaceOperator] {
    const odd = component(operator, [0, ...direction]);
    const splitting = isCollinear ? odd : realPart(odd);
    const removed = addWithSpin(new OperatorBuilder(order.length), splitting, [0, ...direction]).build();
    return [combined([1, operator], [-1, removed]), splitting];
  }
  const [rest, hamiltonian] = split(whole);
  checkSameOrbitals(plain, hamiltonian);
  // Partners get one centre, and the position matrix takes up the difference.
  const centres = order.map((_, state) => given.centres[order[state - (state % 2)]]);
  const shifts = order.map((old, state) => minus(given.centres[old], centres[state]));
  const positions = given.position?.map((operator, axis) =>
    split(combined([1, reordered(operator)], [1, diagonal(shifts.map((shift) => shift[axis]))])),
  );
  const { positionError, orbital, basis, fermiEnergy } = given;
  const model = withoutUndefined({
    ...given,
    centres,
    hamiltonian: rest,
    position: positions && vectorOperator((axis) => positions[axis][0]),
    positionError: positionError && vectorOperator((axis) => reordered(positionError[axis])),
    spin: onSiteSpin(order.length / 2),
    spinProducts: undefined,
    orbital: orbital && {
      ...orbital,
      components: vectorOperator((axis) => reordered(orbital.components[axis])),
    },
    basis: basis && order.map((old) => basis[old]),
    fermiEnergy: undefined,
    notes: [...given.notes, ...(isCollinear ? [] : [WITH_COUPLING])],
  });
  const position = positions && vectorOperator((axis) => positions[axis][1]);
  return {
    ...(await rotatedSplitting({ model, direction, hamiltonian, position, fermiEnergy }, options)),
    source: { kind: 'ferromagnet', model: given.name },
  };
}
