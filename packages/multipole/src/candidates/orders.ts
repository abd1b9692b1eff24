// The orders worth trying: each basis vector, each high-symmetry direction of a multiplet, and sums over orbits.
import type { Vec3 } from '@hall/core';
import { isWhole } from '@hall/core/math';
import { spread } from '../basis/multipole-basis.js';
import type { IrrepBlock, Multiplet } from '../basis/orbit.js';
import { multipletName, type OrbitBasis, partnerName } from '../basis/orbit-bases.js';
import { weightIn } from '../complex-vectors.js';
import { atomsOn } from '../crystal/magnetic-cell.js';
import {
  type Direction,
  directionFinder,
  directionName,
  isParallel,
  matchingDirection,
  type Rows,
} from './directions.js';
import { type Order, type OrderSpace, overlap } from './order-space.js';

/** Up to so many orbits get every choice of relative signs; more get one reversed at a time. */
const ALL_SIGNS = 4;

export interface NamedOrder extends Pick<IrrepBlock, 'type' | 'rank' | 'irrep'> {
  /** As `M3 T1g x+y+z`, or `B2g along x`. */
  readonly name: string;
  /** Whether another virtual cluster would mix it with other orders of its irrep. */
  readonly dependsOnXi: boolean;
  /** The sign of each orbit that takes part, by its label. */
  readonly orbits: Record<string, 1 | -1>;
  /** The largest moment of each of those is 1. */
  readonly order: Order;
}

function combination(factors: readonly number[], orders: readonly Order[]): Order {
  const sum = new Float64Array(orders[0].length);
  for (const [index, order] of orders.entries()) {
    const factor = factors[index];
    if (factor !== 0) for (let at = 0; at < sum.length; at++) sum[at] += factor * order[at];
  }
  return sum;
}

function withUnitMoment(order: Order): Order {
  let largest = 0;
  for (let at = 0; at < order.length; at += 3)
    largest = Math.max(largest, order[at] ** 2 + order[at + 1] ** 2 + order[at + 2] ** 2);
  return combination([1 / Math.sqrt(largest)], [order]);
}

/** An orthonormal basis of the real orders Re(c × pattern), with the names of the partners and of i times them. */
function realSpan(
  block: IrrepBlock,
  multiplet: Multiplet,
  atoms: ReturnType<typeof atomsOn>,
  length: number,
): { units: Order[]; names: string[] } {
  const [units, names]: [Order[], string[]] = [[], []];
  for (const part of [0, 1] as const) {
    multiplet.forEach((pattern, index) => {
      const order = new Float64Array(length);
      spread(pattern, atoms, part, part ? -1 : 1).forEach((moment, at) =>
        order.set(moment, 3 * atoms[at].atom),
      );
      const rest = combination([1, ...units.map((unit) => -overlap(unit, order))], [order, ...units]);
      if (overlap(rest, rest) < 1e-8) return;
      units.push(combination([1 / Math.sqrt(overlap(rest, rest))], [rest]));
      const name = partnerName(block, multiplet, index);
      names.push(part ? `i${name && `·${name}`}` : name);
    });
  }
  return { units, names };
}

function signChoices(count: number): (1 | -1)[][] {
  const signs = (isReversed: (index: number) => boolean) =>
    Array.from({ length: count }, (_, index) => (isReversed(index) ? -1 : 1));
  if (count > ALL_SIGNS)
    return Array.from({ length: count + 1 }, (_, choice) => signs((index) => index === choice - 1));
  return Array.from({ length: 2 ** (count - 1) }, (_, choice) =>
    signs((index) => index > 0 && Boolean((choice >> (index - 1)) & 1)),
  );
}

/** One multiplet of one orbit, as a space of real orders. */
interface Span extends Omit<NamedOrder, 'orbits' | 'order'>, ReturnType<typeof realSpan> {
  readonly label: string;
  /** Of the operations within it. */
  matrices(): Rows[];
  /** Those worth listing, less the ones that a sum over orbits has already held. */
  open: Direction[];
  readonly directions: Direction[];
}

/** Where ξ mixes the copies of an irrep, the patterns along the axes are given too: the A, C and G of a perovskite. */
function multipletsOf({ blocks: generate, alongAxes }: OrbitBasis, toroidal: boolean) {
  const blocks = generate(toroidal);
  const mixed = new Set(
    blocks.flatMap(({ irrep, dependsOnXi, multiplets }) =>
      irrep && (dependsOnXi || multiplets.length > 1) ? [irrep] : [],
    ),
  );
  const plain = [...mixed].flatMap((irrep) =>
    alongAxes(irrep).map(({ axis, multiplet }) => ({
      block: blocks.find(({ multiplets }) => weightIn(multiplets.flat(), multiplet[0]) > 1e-6)!,
      ...{ multiplet, name: `${irrep} along ${axis}`, dependsOnXi: false },
    })),
  );
  const own = blocks.flatMap((block) =>
    block.multiplets.map((multiplet, copy) => ({
      ...{ block, multiplet, name: multipletName(block, copy) },
      dependsOnXi: weightIn(block.others[copy] ?? [], multiplet[0]) < 1 - 1e-9,
    })),
  );
  return [...own, ...plain];
}

function orderOf(
  { name, type, rank, irrep, dependsOnXi, label, units, names }: Span,
  direction: Direction,
): NamedOrder {
  return {
    ...{ name: `${name} ${directionName(direction, names)}`.trim(), type, rank, irrep, dependsOnXi },
    orbits: { [label]: 1 },
    order: withUnitMoment(combination(direction, units)),
  };
}

/** Each orbit in turn sets the symmetry, and the others join with their orders that keep it. At k = 0 those are alike. */
function sumsOf(spans: readonly Span[], isUniform: boolean): NamedOrder[] {
  return spans.flatMap((leader) =>
    [...leader.open].flatMap((direction) => {
      const parts = spans.flatMap((span) => {
        const own =
          isUniform || span === leader
            ? direction
            : matchingDirection(direction, leader.matrices(), span.matrices());
        if (own) span.open = span.open.filter((other) => !isParallel(other, own));
        return own ? [orderOf(span, own)] : [];
      });
      const labels = parts.flatMap(({ orbits }) => Object.keys(orbits));
      return (parts.length > 1 ? signChoices(parts.length) : []).map((signs) => ({
        ...orderOf(leader, direction),
        dependsOnXi: parts.some(({ dependsOnXi }) => dependsOnXi),
        orbits: Object.fromEntries(labels.map((label, index) => [label, signs[index]])),
        order: combination(
          signs,
          parts.map(({ order }) => order),
        ),
      }));
    }),
  );
}

/** By rank, with the sums over orbits before the single ones. Domains of one order are still apart. */
export function namedOrders(
  space: OrderSpace,
  bases: readonly OrbitBasis[],
  k: Vec3,
  toroidal: boolean,
): NamedOrder[] {
  const directionsOf = directionFinder();
  const byName = new Map<string, Span[]>();
  for (const basis of bases) {
    const atoms = atomsOn(basis.sites, space, k);
    for (const { block, multiplet, name, dependsOnXi } of multipletsOf(basis, toroidal)) {
      const { units, names } = realSpan(block, multiplet, atoms, 3 * space.sources.length);
      let known: Rows[] | undefined;
      const matrices = () =>
        (known ??= space.actions.map((action) => {
          const images = units.map((unit) => space.imageOf(unit, action));
          return units.map((unit) => images.map((image) => overlap(unit, image)));
        }));
      const directions =
        units.length > 1 ? directionsOf(matrices, multiplet.length, isWhole(k) ? block.irrep : null) : [[1]];
      const { type, rank, irrep } = block;
      const span = {
        name,
        type,
        rank,
        irrep,
        dependsOnXi,
        label: basis.label,
        units,
        names,
        matrices,
        directions,
        open: directions,
      };
      byName.set(name, [...(byName.get(name) ?? []), span]);
    }
  }
  return [...byName.values()]
    .sort(([a], [b]) => a.rank - b.rank || a.type.localeCompare(b.type))
    .flatMap((spans) => [
      ...(spans.length > 1 ? sumsOf(spans, isWhole(k)) : []),
      ...spans.flatMap((span) => span.directions.map((direction) => orderOf(span, direction))),
    ]);
}
