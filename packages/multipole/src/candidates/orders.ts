// The orders worth trying: each basis vector, each high-symmetry direction of a multiplet, and sums over orbits.
import type { Vec3 } from '@hall/core';
import { isWhole } from '@hall/core/internal';
import { spread } from '../basis/multipole-basis.js';
import type { Block, Multiplet } from '../basis/orbit.js';
import { multipletName, partnerName, type OrbitBasis } from '../basis/orbit-bases.js';
import { atomsOn } from '../crystal/magnetic-cell.js';
import { directionFinder, directionName, unitsOf } from './directions.js';
import { overlap, type Order, type OrderSpace } from './order-space.js';

/** Up to so many orbits get every choice of relative signs; more get one reversed at a time. */
const ALL_SIGNS = 4;

export interface NamedOrder extends Pick<Block, 'type' | 'rank' | 'irrep'> {
  /** As `M3 T1g x+y+z`. */
  readonly name: string;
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
  block: Block,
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

/** By rank, with the sums over orbits before the single ones. Domains of one order are still apart. */
export function namedOrders(
  space: OrderSpace,
  bases: readonly OrbitBasis[],
  k: Vec3,
  toroidal: boolean,
): NamedOrder[] {
  const directionsOf = directionFinder();
  const byName = new Map<string, NamedOrder[]>();
  for (const { label, sites, blocks } of bases) {
    const atoms = atomsOn(sites, space, k);
    for (const block of blocks(toroidal)) {
      block.multiplets.forEach((multiplet, copy) => {
        const { units, names } = realSpan(block, multiplet, atoms, 3 * space.sources.length);
        const matrices = () =>
          space.actions.map((action) => {
            const images = units.map((unit) => space.imageOf(unit, action));
            return units.map((unit) => images.map((image) => overlap(unit, image)));
          });
        const directions = [
          ...unitsOf(units.length).slice(0, multiplet.length),
          ...(units.length > 1 ? directionsOf(matrices, isWhole(k) ? block.irrep : null) : []),
        ];
        for (const direction of directions) {
          const name = `${multipletName(block, copy)} ${directionName(direction, names)}`.trim();
          const others = byName.get(name) ?? [];
          if (others.some(({ orbits }) => label in orbits)) continue;
          const { type, rank, irrep } = block;
          others.push({
            name,
            type,
            rank,
            irrep,
            orbits: { [label]: 1 },
            order: withUnitMoment(combination(direction, units)),
          });
          byName.set(name, others);
        }
      });
    }
  }
  return [...byName.values()]
    .sort(([a], [b]) => a.rank - b.rank || a.type.localeCompare(b.type))
    .flatMap((singles) => {
      const labels = singles.flatMap(({ orbits }) => Object.keys(orbits));
      const sums = (singles.length > 1 ? signChoices(singles.length) : []).map((signs) => ({
        ...singles[0],
        orbits: Object.fromEntries(labels.map((label, index) => [label, signs[index]])),
        order: combination(
          signs,
          singles.map(({ order }) => order),
        ),
      }));
      return [...sums, ...singles];
    });
}
