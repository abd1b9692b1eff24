// The average of each operator over a group, and how much it differs from the original.
import {
  type AngularMomentum,
  type BlochModel,
  type RealSpaceOperator,
  type Vec3,
  vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { HOME, minus, plus } from '@hall/core/math';
import { MOMENT, type TensorKind } from '@hall/symmetry/point-groups';
import { SiteBlocks } from './blocks.js';
import type { Crystal } from './crystal.js';
import type { Element } from './elements.js';
import { GroupTable } from './group-table.js';
import type { Representation } from './representation.js';
import { averaged } from './transform.js';
import type { OperatorChange } from './types.js';

export const SCALAR: TensorKind = { rank: 0, inversion: 1, timeReversal: 1 };
export const POSITION: TensorKind = { rank: 1, inversion: -1, timeReversal: 1 };

/** Relative to an operator's largest element: a smaller change is none, and a smaller element is zero. */
const ROUNDING = { change: 1e-12, element: 1e-15 };

interface Average {
  readonly components: readonly SiteBlocks[];
  readonly differences: readonly SiteBlocks[];
  readonly change: OperatorChange;
  readonly noise: number;
}

type Averager = (components: readonly SiteBlocks[], kind: TensorKind, unit: string) => Average;

export function averager(
  group: readonly Element[],
  representation: Representation,
  signal?: AbortSignal,
): Averager {
  const steps = new GroupTable(group).averagingSteps();
  const sizeOf = (parts: readonly SiteBlocks[]): { norm: number; largest: number } => {
    const sizes = parts.map((part) => part.size());
    return {
      norm: Math.hypot(...sizes.map((size) => size.norm)),
      largest: Math.max(...sizes.map((size) => size.largest)),
    };
  };
  return (given, kind, unit) => {
    signal?.throwIfAborted();
    const components = averaged(given, kind, steps, representation);
    const differences = components.map((part, i) =>
      new SiteBlocks(part.crystal).add(part, 1).add(given[i], -1),
    );
    const [size, difference] = [sizeOf(given), sizeOf(differences)];
    const same = difference.largest <= ROUNDING.change * Math.max(size.largest, kind === POSITION ? 1 : 0);
    // Centres that lie next to their sites make ‖r‖ tiny, and then a tiny change is no large share of it.
    const relative = difference.norm / Math.max(size.norm, kind === POSITION ? 0.1 : 0);
    const change = { largest: { unit, value: same ? 0 : difference.largest }, relative: same ? 0 : relative };
    return { components, differences, change, noise: ROUNDING.element * size.largest };
  };
}

/** An operator that was symmetric already is kept as it is. */
export function operatorOf(
  { components, change, noise }: Average,
  axis: number,
  given?: RealSpaceOperator,
): RealSpaceOperator {
  return given && change.largest.value === 0 ? given : components[axis].toOperator(noise);
}

export function symmetricMoment(
  moment: AngularMomentum,
  crystal: Crystal,
  average: Averager,
): { moment: AngularMomentum; change: OperatorChange } {
  const result = average(
    moment.components.map((part) => SiteBlocks.of(crystal, part)),
    MOMENT,
    'ħ',
  );
  const components = vectorOperator((axis) => operatorOf(result, axis, moment.components[axis]));
  return { moment: { ...moment, components }, change: result.change };
}

export function symmetricVector(vector: VectorOperator, crystal: Crystal, average: Averager): VectorOperator {
  const result = average(
    vector.map((part) => SiteBlocks.of(crystal, part)),
    POSITION,
    'Å',
  );
  return vectorOperator((axis) => operatorOf(result, axis, vector[axis]));
}

/** r less the sites is a periodic polar vector. `from` and `to` are the sites in the old lattice and the new. */
export function symmetricPosition(
  model: BlochModel,
  crystal: Crystal,
  [from, to]: readonly (readonly Vec3[])[],
  average: Averager,
): { centres: readonly Vec3[]; position?: VectorOperator; change: OperatorChange } {
  const given = [0, 1, 2].map((axis) => {
    const blocks = model.position ? SiteBlocks.of(crystal, model.position[axis]) : new SiteBlocks(crystal);
    model.centres.forEach((centre, i) => blocks.addTerm(HOME, i, i, centre[axis] - from[i][axis], 0));
    return blocks;
  });
  const result = average(given, POSITION, 'Å');
  if (result.change.largest.value === 0) {
    const centres = model.centres.map((centre, i) => plus(centre, minus(to[i], from[i])));
    return { centres, position: model.position, change: result.change };
  }
  const centres = to.map((site, i) =>
    plus(
      site,
      vec3((axis) => result.components[axis].takeDiagonal(i)),
    ),
  );
  const needed = model.position ?? result.components.some((part) => part.size().largest > ROUNDING.change);
  return {
    centres,
    position: needed ? vectorOperator((axis) => operatorOf(result, axis)) : undefined,
    change: result.change,
  };
}
