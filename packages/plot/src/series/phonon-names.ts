// How tables and plots of phonons name a field and the long-range term.
import type { Quantity, Vec3 } from '@hall/core';
import type { GapOpening, PhononCurvature, PlaneOptions } from '@hall/phonon';

const short = (value: number) => String(Number(value.toPrecision(6)));

export const vectorName = (vector: Vec3): string => `(${vector.map(short).join(', ')})`;

export const fieldName = (field?: Vec3, gap?: GapOpening): string =>
  (field ? `B = ${vectorName(field)} T` : 'the given coupling') +
  (gap ? `, branch ${gap.branch} lifted by hand` : '');

export const NAC_NAMES = { wang: "Wang's LO-TO term", gonze: "Gonze's LO-TO term", none: 'no LO-TO term' };

/** The two reciprocal vectors of a plane, by name. */
export const spanNames = (axis = 3): string[] =>
  [axis % 3, (axis + 1) % 3].map((index) => `b${'₁₂₃'[index]}`);

/** A map of the curvature, and the field in which it was made. */
export type PhononMap = PhononCurvature & { readonly field?: Quantity<Vec3> };

export function planeConditions(
  { field, settings, mesh }: PhononMap,
  { axis, offset }: PlaneOptions,
): string {
  return `plane of ${spanNames(axis).join(' and ')}${offset ? `, offset by ${offset}` : ''}, mesh ${mesh}×${mesh}, ${fieldName(field?.value, settings.gap)}, η = ${settings.eta.value} cm⁻¹, ${NAC_NAMES[settings.nac]}`;
}

export const branchCurvature = ({ curvature }: PhononCurvature, branch: number, axis: number): number[] =>
  curvature.value.map((modes) => modes[branch][axis] || 0);
