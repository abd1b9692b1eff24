// Orders in which some magnetic atoms cant, chosen so that their energies tell the shells of neighbours apart.
// For a honeycomb of four atoms these are the Néel, zigzag and stripy orders of [Cai] supplement, Eq. 4.
import { determinant, InputError, type Mat3, type Vec3 } from '@hall/core';
import { addTo, type AtomPair, dotProduct, pairsWithin, uniformNumbers } from '@hall/core/math';

/** Bonds whose lengths differ by less than this, in Å, are in one shell. */
const SAME_LENGTH = 2e-3;

/** Of more atoms than this, a sample of the subsets is tried. */
const ALL_SUBSETS = 12;

export interface CantedOrder {
  /** Indices into the magnetic atoms. */
  readonly canted: readonly number[];
  /** For each shell, the bonds in the cell that join a canted atom to one that is not. */
  readonly bonds: readonly number[];
}

/** The first `count` shells, each with its bonds from both ends. */
export function neighbourShells(lattice: Mat3, positions: readonly Vec3[], count: number): AtomPair[][] {
  for (let reach = Math.cbrt(Math.abs(determinant(lattice)) / positions.length); ; reach *= 1.3) {
    const shells: AtomPair[][] = [];
    for (const pair of [...pairsWithin({ lattice, positions }, reach)].sort(
      (a, b) => a.distance - b.distance,
    )) {
      if (pair.distance - (shells.at(-1)?.[0].distance ?? 0) > SAME_LENGTH) shells.push([]);
      shells.at(-1)!.push(pair);
    }
    if (shells.length > count) return shells.slice(0, count);
  }
}

function subsetsOf(atoms: number): boolean[][] {
  const random = uniformNumbers(atoms);
  const isCanted = (subset: number, atom: number) =>
    atom > 0 && (atoms > ALL_SUBSETS ? random() < 0.5 : ((subset >> (atom - 1)) & 1) === 1);
  return Array.from({ length: 2 ** (Math.min(atoms, ALL_SUBSETS) - 1) }, (_, subset) =>
    Array.from({ length: atoms }, (_, atom) => isCanted(subset, atom)),
  );
}

/** As many orders as shells to fit. They count their bonds in all the `shells` given. */
export function cantedOrders(shells: readonly AtomPair[][], atoms: number, fitted: number): CantedOrder[] {
  const candidates = subsetsOf(atoms).map((isCanted) => {
    const crossing = shells.map((pairs) => pairs.filter(({ from, to }) => isCanted[from] !== isCanted[to]));
    const bonds = crossing.map(({ length }) => length / 2);
    const isEven = crossing
      .slice(0, fitted)
      .every((pairs) =>
        isCanted.every(
          (_, atom) => atoms * pairs.filter(({ from }) => from === atom).length === pairs.length,
        ),
      );
    return {
      canted: [...isCanted.keys()].filter((atom) => isCanted[atom]),
      bonds,
      isEven,
      rest: Float64Array.from(bonds.slice(0, fitted)),
    };
  });
  const orders: CantedOrder[] = [];
  while (orders.length < fitted) {
    // Orders that treat all atoms alike come first, and among them the one that is most unlike those chosen.
    const merit = ({ rest, isEven }: (typeof candidates)[number]) =>
      (isEven ? 1e6 : 1) * Number(dotProduct(rest, rest).toFixed(6));
    const best = candidates.reduce((a, b) => (merit(b) > merit(a) ? b : a));
    if (merit(best) === 0) {
      throw new InputError(
        `the orders of this cell fix only ${orders.length} of ${fitted} shells' exchange`,
        'Give a larger supercell, or fewer shells.',
      );
    }
    const axis = best.rest.slice();
    for (const { rest } of candidates) addTo(rest, axis, -dotProduct(rest, axis) / dotProduct(axis, axis));
    orders.push({ canted: best.canted, bonds: best.bonds });
  }
  return orders;
}
