// L and S of ideal atomic orbitals |a⟩|χ_a⟩ within each shell of each site:
//   L_ab = ⟨a|L|b⟩ ⟨χ_a|χ_b⟩,   S_ab = ⟨a|b⟩ ⟨χ_a|σ/2|χ_b⟩.
import {
  type AngularMomentum,
  type AtomicOrbital,
  type BlochModel,
  info,
  type Note,
  OperatorBuilder,
  type Vec3,
  vectorOperator,
} from '@hall/core';
import { HOME, minus, rounded } from '@hall/core/math';
import { imaginaryMoment, overlap, sampleOrbital, type Samples } from './sphere.js';
import { SPIN_DOWN, SPIN_UP, spinElements } from './spinor.js';

export const ON_SITE_ORBITAL_NOTE: Note = info(
  'on-site-orbital-moment',
  'L is that of ideal atomic orbitals on each site, an approximation that depends on the basis functions.',
  ['orbital'],
);

export const ON_SITE_SPIN_NOTE: Note = info(
  'on-site-spin',
  'S is σ/2 on each orbital, which takes every basis function to be a pure spin state.',
  ['spin'],
);

/** The two spin states of one orbital. The down function lies `offset` cells from the up function. */
export interface SpinPair {
  readonly up: number;
  readonly down: number;
  readonly offset: Vec3;
}

type Dimensions = BlochModel['dimensions'];

/** Whether two reduced positions differ by a lattice vector, to the digits that users type. A sheet's height has no period. */
export function isSameSite(a: Vec3, b: Vec3, dimensions: Dimensions = 3): boolean {
  return a.every(
    (x, axis) => Math.abs(x - b[axis] - (axis < dimensions ? Math.round(x - b[axis]) : 0)) < 2e-4,
  );
}

/** The indices of the orbitals of each shell of each site. */
export function shellsOf(basis: readonly AtomicOrbital[], dimensions: Dimensions = 3): number[][] {
  const shells: number[][] = [];
  basis.forEach(({ site, shell }, index) => {
    const own = shells.findLast(
      ([first]) => basis[first].shell === shell && isSameSite(basis[first].site, site, dimensions),
    );
    if (own) own.push(index);
    else shells.push([index]);
  });
  return shells;
}

interface ShellPair {
  readonly row: number;
  readonly column: number;
  /** The cell in which the column's function sits on the row's site. */
  readonly cell: Vec3;
  readonly bra: Samples;
  readonly ket: Samples;
  readonly spin: ReturnType<typeof spinElements>;
}

function* pairsInShells(basis: readonly AtomicOrbital[], dimensions: Dimensions = 3): Generator<ShellPair> {
  for (const members of shellsOf(basis, dimensions)) {
    const samples = members.map((index) => sampleOrbital(basis[index]));
    for (const [i, row] of members.entries()) {
      for (const [j, column] of members.entries()) {
        const cell = rounded(minus(basis[row].site, basis[column].site));
        const spin = spinElements(basis[row].spin ?? SPIN_UP, basis[column].spin ?? SPIN_UP);
        yield { row, column, cell, bra: samples[i], ket: samples[j], spin };
      }
    }
  }
}

/** Two orbitals of one shell that are not orthogonal, if any. Axes typed to two digits pass. */
export function findOverlap(
  basis: readonly AtomicOrbital[],
  dimensions: Dimensions = 3,
): readonly [number, number] | undefined {
  for (const { row, column, bra, ket, spin } of pairsInShells(basis, dimensions)) {
    if (row < column && Math.abs(overlap(bra, ket)) * Math.hypot(...spin.overlap) > 0.02)
      return [row, column];
  }
  return undefined;
}

function onSite(size: number, fill: (builders: OperatorBuilder[]) => void): AngularMomentum {
  const builders = [0, 1, 2].map(() => new OperatorBuilder(size));
  fill(builders);
  return { components: vectorOperator((axis) => builders[axis].build()), source: 'on-site' };
}

export function onSiteOrbitalMoment(
  basis: readonly AtomicOrbital[],
  dimensions: Dimensions = 3,
): AngularMomentum {
  return onSite(basis.length, (builders) => {
    for (const { row, column, cell, bra, ket, spin } of pairsInShells(basis, dimensions)) {
      builders.forEach((builder, axis) => {
        const moment = imaginaryMoment(bra, ket, axis);
        builder.add(cell, row, column, -moment * spin.overlap[1], moment * spin.overlap[0]);
      });
    }
  });
}

export function onSiteSpin(basis: readonly AtomicOrbital[]): AngularMomentum {
  return onSite(basis.length, (builders) => {
    for (const { row, column, cell, bra, ket, spin } of pairsInShells(basis)) {
      const half = Math.round(overlap(bra, ket) * 1e14) / 2e14;
      spin.pauli.forEach(([re, im], axis) => builders[axis].add(cell, row, column, half * re, half * im));
    }
  });
}

/** σ/2 along z on each pair, for orbitals of any shape. */
export function pairSpin(pairs: readonly SpinPair[]): AngularMomentum {
  return onSite(2 * pairs.length, (builders) => {
    for (const { up, down, offset } of pairs) {
      const states = [
        { index: up, spin: SPIN_UP, cell: HOME },
        { index: down, spin: SPIN_DOWN, cell: offset },
      ];
      for (const bra of states) {
        for (const ket of states) {
          spinElements(bra.spin, ket.spin).pauli.forEach(([re, im], axis) =>
            builders[axis].add(minus(bra.cell, ket.cell), bra.index, ket.index, re / 2, im / 2),
          );
        }
      }
    }
  });
}

/** S_z = ±1/2 on every orbital of one collinear channel. */
export function channelSpin(size: number, up: boolean): AngularMomentum {
  return onSite(size, ([, , z]) => {
    for (let index = 0; index < size; index++) z.add(HOME, index, index, up ? 0.5 : -0.5);
  });
}
