// With the spins paired rightly, H = H₀ ⊗ 1 + h·σ, and away from the on-site terms h is small: exchange
// and spin-orbit coupling are local. Paired wrongly, different orbitals pose as spins and h is large.
import { type Mat3, norm, toCartesian, toReduced, type Vec3 } from '@hall/core';
import { cellKey, HOME, minus, plus } from '@hall/core/math';
import type { SpinPair } from '../basis/on-site.js';
import { nearestCell } from '../cells.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { cellIndices } from '../files/matrix-table.js';

/** In Å. The centres of an orbital's two spin states differ by far less, and atoms lie further apart. */
const MAX_PARTNER_DISTANCE = 0.7;

/** A share from here up speaks against a pairing. */
export const LARGE_SHARE = 0.1;

/** How many times smaller than its rival's a share must be to decide. */
const DECISIVE_RATIO = 4;

export type Order = 'interleaved' | 'blocked';
export type IndexPair = readonly [up: number, down: number];

export interface Evidence {
  readonly hamiltonian: HamiltonianTable;
  readonly lattice: Mat3;
  /** Only centres that are known apart from the projections. */
  readonly centres?: readonly Vec3[];
}

export interface Pairing {
  readonly pairs: readonly SpinPair[];
  /** ‖h·σ‖² / ‖H‖² over the hoppings; 1 where partners do not share a centre. */
  readonly share: number;
}

export function indexPairs(order: Order, size: number): IndexPair[] {
  return Array.from({ length: size / 2 }, (_, i) =>
    order === 'blocked' ? [i, size / 2 + i] : [2 * i, 2 * i + 1],
  );
}

/** ‖H₀ ⊗ 1‖² = (‖H↑↑‖² + ‖H↓↓‖²)/2 + Re⟨H↑↑, H↓↓⟩, with each down function moved onto its partner. */
function spinDependentShare(
  { hamiltonian, lattice, centres }: Evidence,
  pairs: readonly SpinPair[],
  betweenSites: boolean,
): number {
  const {
    size,
    cells,
    weights,
    components: [matrices],
  } = hamiltonian;
  const isOnSite = (cell: Vec3, row: number, column: number): boolean =>
    betweenSites &&
    (centres
      ? norm(minus(plus(toCartesian(cell, lattice), centres[column]), centres[row])) < MAX_PARTNER_DISTANCE
      : cellKey(cell) === 0);
  const indices = cellIndices(cells);
  const shifts = pairs.map(({ offset }) => cellKey(offset));
  let total = 0;
  let spinFree = 0;
  cells.forEach((cell, index) => {
    const key = cellKey(cell);
    const matrix = matrices[index];
    const square = (row: number, column: number): number =>
      (matrix[2 * (row * size + column)] ** 2 + matrix[2 * (row * size + column) + 1] ** 2) /
      weights[index] ** 2;
    pairs.forEach((a, i) => {
      pairs.forEach((b, j) => {
        if ((i !== j || key !== -shifts[j]) && !isOnSite(cell, a.up, b.down)) total += square(a.up, b.down);
        if ((i !== j || key !== shifts[i]) && !isOnSite(cell, a.down, b.up)) total += square(a.down, b.up);
        if (i === j && key === 0) return;
        if (!isOnSite(cell, a.down, b.down)) {
          total += square(a.down, b.down);
          spinFree += square(a.down, b.down) / 2;
        }
        if (isOnSite(cell, a.up, b.up)) return;
        total += square(a.up, b.up);
        spinFree += square(a.up, b.up) / 2;
        const other = shifts[i] === shifts[j] ? index : indices.get(key + shifts[i] - shifts[j]);
        if (other === undefined) return;
        const upper = 2 * (a.up * size + b.up);
        const lower = 2 * (a.down * size + b.down);
        const product =
          matrix[upper] * matrices[other][lower] + matrix[upper + 1] * matrices[other][lower + 1];
        spinFree += product / (weights[index] * weights[other]);
      });
    });
  });
  return total > 0 ? Math.max(0, 1 - spinFree / total) : 0;
}

export function testPairing(
  indices: readonly IndexPair[],
  evidence: Evidence,
  betweenSites = false,
): Pairing {
  const { lattice, centres } = evidence;
  let apart = false;
  const pairs = indices.map(([up, down]) => {
    if (!centres) return { up, down, offset: HOME };
    const { cell, distance } = nearestCell(toReduced(minus(centres[down], centres[up]), lattice), lattice);
    apart ||= distance > MAX_PARTNER_DISTANCE;
    return { up, down, offset: cell };
  });
  return { pairs, share: apart ? 1 : spinDependentShare(evidence, pairs, betweenSites) };
}

export const beats = (pairing: Pairing, rival: Pairing): boolean =>
  rival.share >= LARGE_SHARE && DECISIVE_RATIO * pairing.share <= rival.share;

export interface OrderTest extends Record<Order, Pairing> {
  /** The order that the Hamiltonian singles out, if it does. */
  readonly winner?: Order;
  /** The file of spin matrices that singles it out instead. */
  readonly shownBy?: string;
  /** Whether the shares leave out all terms within a site. */
  readonly betweenSites: boolean;
}

function compareOrders(evidence: Evidence, betweenSites: boolean): OrderTest {
  const { size } = evidence.hamiltonian;
  const interleaved = testPairing(indexPairs('interleaved', size), evidence, betweenSites);
  const blocked = testPairing(indexPairs('blocked', size), evidence, betweenSites);
  const winner = beats(interleaved, blocked)
    ? 'interleaved'
    : beats(blocked, interleaved)
      ? 'blocked'
      : undefined;
  return { interleaved, blocked, winner, betweenSites };
}

/** Undefined for an odd number of functions. */
export const testOrders = (evidence: Evidence): OrderTest | undefined =>
  evidence.hamiltonian.size % 2 === 1 ? undefined : compareOrders(evidence, false);

/**
 * For functions that are known to be spinors. In heavy atoms and narrow bands the on-site spin-orbit coupling
 * rivals the hoppings, and then only the terms between sites are compared.
 */
export function sharpened(test: OrderTest, evidence: Evidence): OrderTest {
  if (test.winner && test[test.winner].share < LARGE_SHARE) return test;
  const between = compareOrders(evidence, true);
  const agrees = between.winner && between.winner === (test.winner ?? between.winner);
  return agrees ? { ...test, ...between } : test;
}

export function describeTest(test: OrderTest): string {
  if (test.shownBy) return `as S_z from ${test.shownBy} shows`;
  const show = (order: Order): string =>
    test[order].share === 1
      ? `${order} pairs do not match`
      : `${Number((100 * test[order].share).toPrecision(2))}% if ${order}`;
  return `the spin-dependent share of the hoppings: ${show('interleaved')}, ${show('blocked')}`;
}

/** In eV: imaginary parts and hoppings below this are noise of the localisation. */
const NEGLIGIBLE = 1e-3;

/**
 * Whether the basis cannot hold spin in any order. Spin-orbit coupling would make H complex, and without
 * it the two spins would be two sets of functions that no hopping joins.
 */
export function isRealAndConnected({ size, components: [matrices] }: HamiltonianTable): boolean {
  const joined = new Uint8Array(size * size);
  for (const matrix of matrices) {
    for (let element = 0; element < joined.length; element++) {
      if (Math.abs(matrix[2 * element + 1]) > NEGLIGIBLE) return false;
      if (Math.abs(matrix[2 * element]) > NEGLIGIBLE) joined[element] = 1;
    }
  }
  const reached = new Set([0]);
  for (const row of reached) {
    for (let column = 0; column < size; column++) if (joined[row * size + column]) reached.add(column);
  }
  return reached.size === size;
}
