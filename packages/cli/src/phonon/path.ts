// The q-points of a dispersion, and its table.
import { fixed, norm, type PathSegment, printable, type Vec3 } from '@hall/core';
import { isWhole, minus } from '@hall/core/math';
import type { PhononModel } from '@hall/phonon';
import { bandPath, type BandPath } from '@hall/wannier';
import { columns } from '../output/text.js';
import { refuseFlags } from '../refuse-flags.js';

export interface PathFlags {
  readonly path?: PathSegment[];
  readonly points?: number;
  readonly q?: Vec3[];
  readonly plot?: string;
  readonly window?: [number, number];
}

/** Points given with --q have no distances and no ticks. */
export interface PhononPath extends Partial<Omit<BandPath, 'kPoints'>> {
  readonly qPoints: Vec3[];
}

/** The LO-TO term depends on the way to Γ, so a Γ inside the path stands twice, with a direction for each side. */
export function pathOf(
  model: PhononModel,
  flags: PathFlags,
): { path: PhononPath; direction?: (Vec3 | undefined)[] } {
  if (!flags.plot) refuseFlags(flags, ['window'], 'without --plot');
  if (flags.q) return { path: { qPoints: flags.q } };
  const { kPoints, distances, ticks } = bandPath(model, { segments: flags.path, points: flags.points });
  const points = kPoints.flatMap((q, index) => {
    const sides = [index - 1, index + 1]
      .filter((other) => kPoints[other] && distances.value[other] !== distances.value[index])
      .map((other) => minus(kPoints[other], q));
    const directions = isWhole(q, 1e-12) && sides.some(norm) ? sides : [undefined];
    return directions.map((direction) => ({ q, index, direction }));
  });
  return {
    path: {
      qPoints: points.map(({ q }) => q),
      distances: { ...distances, value: points.map(({ index }) => distances.value[index]) },
      ticks: ticks.map((tick) => ({ ...tick, index: points.findIndex(({ index }) => index === tick.index) })),
    },
    direction: points.map(({ direction }) => direction),
  };
}

/** Columns of one kind, as `value[point][branch]`. */
export interface Branches {
  readonly name: (branch: number) => string;
  readonly value: readonly (readonly number[])[];
}

export function pathRows(
  { qPoints, distances, ticks = [] }: PhononPath,
  sets: readonly Branches[],
): (string | number)[][] {
  const labels = new Map(ticks.map(({ index, label }) => [index, label]));
  return [
    [
      ...(distances ? ['label', 'distance [1/Angstrom]'] : []),
      ...['q1', 'q2', 'q3'],
      ...sets.flatMap(({ name, value }) => value[0].map((_, branch) => name(branch + 1))),
    ],
    ...qPoints.map((q, point) => [
      ...(distances ? [labels.get(point) ?? '', distances.value[point]] : []),
      ...q,
      ...sets.flatMap(({ value }) => value[point].map((x) => (Number.isNaN(x) ? '' : x))),
    ]),
  ];
}

export const rowsText = (rows: readonly (string | number)[][]): string =>
  columns(
    rows.map((row) => row.map((cell) => (typeof cell === 'number' ? fixed(cell, 4) : printable(cell)))),
  );
