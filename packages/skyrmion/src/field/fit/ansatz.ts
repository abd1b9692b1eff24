// The linear models of B and V at one point: their least-squares rows, and the terms that their unknowns stand for.
import { dot, type Vec3 } from '@hall/core';
import type { FieldTerm } from '../types.js';
import type { PointGroup } from './groups.js';

/** A share of some consecutive unknowns, which belongs to one term. */
export interface TermShare extends Pick<FieldTerm, 'kind' | 'spin' | 'other'> {
  readonly weight: number;
  readonly firstUnknown: number;
  readonly unknowns: number;
}

export interface Ansatz {
  /** The numbers that a point has in each copy of the cell: 3 for B, 1 for V. */
  readonly components: number;
  /** The right-hand sides that share a row. */
  readonly outputs: number;
  /** The `components / outputs` rows of one copy of the cell, from the mean spin of each slot. */
  rows(spins: readonly Vec3[]): number[][];
  shares(group: PointGroup): TermShare[];
}

const exchangeShares = ({ slots }: PointGroup, unknowns: number): TermShare[] =>
  slots.flatMap((slot, index) =>
    slot.map((spin) => ({
      kind: 'exchange' as const,
      spin,
      weight: 1 / slot.length,
      firstUnknown: index * unknowns,
      unknowns,
    })),
  );

const constantShares = ({ nearest }: PointGroup): TermShare[] =>
  nearest.map((spin) => ({
    kind: 'constant',
    spin,
    weight: 1 / nearest.length,
    firstUnknown: 0,
    unknowns: 1,
  }));

const pairsOf = <Item>(items: readonly Item[]): [Item, Item][] =>
  items.flatMap((first, index) => items.slice(index + 1).map((second): [Item, Item] => [first, second]));

const pairShares = ({ slots }: PointGroup): TermShare[] =>
  pairsOf(slots).flatMap(([first, second], index) =>
    first.flatMap((spin) =>
      second.map((other) => ({
        kind: 'pair' as const,
        spin,
        other,
        weight: 1 / (first.length * second.length),
        firstUnknown: 1 + index,
        unknowns: 1,
      })),
    ),
  );

/** [Chen] Eq. 9: B = Σ J s. */
export const COUPLINGS = {
  tensor: {
    components: 3,
    outputs: 3,
    rows: (spins) => [spins.flat()],
    shares: (group) => exchangeShares(group, 3),
  },
  isotropic: {
    components: 3,
    outputs: 1,
    rows: (spins) => [0, 1, 2].map((axis) => spins.map((spin) => spin[axis])),
    shares: (group) => exchangeShares(group, 1),
  },
} satisfies Record<string, Ansatz>;

/** V = V₀ + Σ K s·s′. */
export const SCALARS = {
  none: { components: 1, outputs: 1, rows: () => [[]], shares: () => [] },
  constant: { components: 1, outputs: 1, rows: () => [[1]], shares: constantShares },
  pairs: {
    components: 1,
    outputs: 1,
    rows: (spins) => [[1, ...pairsOf(spins).map(([first, second]) => dot(first, second))]],
    shares: (group) => [...constantShares(group), ...pairShares(group)],
  },
} satisfies Record<string, Ansatz>;
