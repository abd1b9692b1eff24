// What the tables of hall multipole share.
import { cross, printable, type Vec3 } from '@hall/core';
import type { MultipoleBasis, Propagation } from '@hall/multipole';
import { tuple } from '@hall/plot/series';

export function hallText(vectors: readonly Vec3[]): string {
  if (vectors.length === 1) return `along ${tuple(vectors[0])}`;
  return vectors.length === 2
    ? `normal to ${tuple(cross(vectors[0], vectors[1]))}`
    : vectors.length > 0
      ? 'any'
      : 'none';
}

export const crystalLine = ({
  structure = 'Structure',
  parentSpaceGroup: parent,
}: Pick<MultipoleBasis, 'structure' | 'parentSpaceGroup'>): string =>
  `${printable(structure)}: space group ${parent.symbol} (${parent.number}), point group ${parent.pointGroup}`;

export const axesLine = (axes: Propagation['axes']): string =>
  `Labels refer to ${axes.map((axis, i) => `${'xyz'[i]} = ${tuple(axis)}`).join(', ')}`;

export function propagationLines({
  k,
  conventionalK,
  period,
  littleGroup,
  axes,
  origin,
}: Propagation): string[] {
  const vector = `k = ${tuple(k)}, or ${tuple(conventionalK)} for the conventional cell, with the little group ${littleGroup} and a period of ${period} cells`;
  return [
    period > 1 ? vector : 'k = 0',
    `${axesLine(axes)}${origin ? `, and the origin ${tuple(origin)}` : ''}.`,
  ];
}

export const orderLine = (toroidal: boolean): string =>
  toroidal
    ? 'Multipoles are taken in the order M1, T1, M2, …; --no-toroidal leaves out T.'
    : 'Only magnetic multipoles are taken: M1, M2, …';

export const irrepSum = (irreps: Readonly<Record<string, number>> | null): string =>
  irreps
    ? Object.entries(irreps)
        .map(([label, count]) => (count > 1 ? `${count} ` : '') + label)
        .join(' + ')
    : 'no labels';
