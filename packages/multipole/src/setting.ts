// What every result says of the crystal, and of the conventions behind its labels.
import {
  elementOf,
  info,
  inverse,
  mat3,
  type Mat3,
  matrixProduct,
  type Note,
  toCartesian,
  type Vec3,
} from '@hall/core';
import { isWhole, minus, wrapped } from '@hall/core/math';
import { magneticPointGroupSymbol } from '@hall/symmetry';
import { occupantsOf } from '@hall/symmetry/structures';
import { conventionalCell, type Crystal } from './crystal/crystal.js';
import { bestOf } from './crystal/density.js';
import type { LittleGroup } from './crystal/little-group.js';
import { fractionText, inCell, periodOf } from './crystal/propagation.js';
import { traceOf } from './irreps/elements.js';

export interface ParentGroup {
  readonly number: number;
  readonly symbol: string;
  readonly pointGroup: string;
}

export interface Propagation {
  /** In the first zone of the primitive cell, in reduced coordinates of the structure's own cell. */
  readonly k: Vec3;
  /** The same in those of the conventional cell that lies nearest to the Cartesian axes. */
  readonly conventionalK: Vec3;
  /** The primitive cells in a period. */
  readonly period: number;
  /** The point group that keeps k, whose irreps are the labels. */
  readonly littleGroup: string;
  /** The x, y and z of labels and components, as rows in the structure's Cartesian frame. */
  readonly axes: Mat3;
  /** Where labels depend on an origin: that point, in reduced coordinates of the structure's cell. */
  readonly origin?: Vec3;
}

/** The tolerances that were used, and the species that were taken to carry moments. */
export interface CrystalSettings {
  readonly tolerance: number;
  readonly momentTolerance: number;
  readonly magnetic: string[];
}

export function settingsOf({ symmetry, structure, sites, magnetic, elements }: Crystal): CrystalSettings {
  const species = magnetic
    .map((site) => structure.atoms[sites[site].atom])
    .flatMap((atom) => occupantsOf(atom))
    .map(({ species }) => species)
    .filter((name) => elements.includes(elementOf(name) ?? name));
  return { ...symmetry.settings, magnetic: [...new Set(species)].sort() };
}

export function parentGroupOf({ symmetry }: Crystal): ParentGroup {
  const { number, symbol, pointGroup } = symmetry.parentSpaceGroup;
  return { number, symbol, pointGroup };
}

export const tidy = (value: number): number => (Math.abs(value) < 1e-12 ? 0 : value);

export function propagationOf(crystal: Crystal, { k, operations, axes, origin }: LittleGroup): Propagation {
  const isInside = operations.every(({ rotation }) =>
    minus(toCartesian(k, rotation), k).every((x) => Math.abs(x) < 0.5),
  );
  const equivalents = crystal.operations.map(({ axial }) => matrixProduct(conventionalCell(crystal), axial));
  const conventional = bestOf(equivalents, traceOf);
  return {
    k: inCell(k, crystal.repeats),
    conventionalK: inCell(k, matrixProduct(conventional, inverse(crystal.lattice))),
    period: periodOf(k),
    littleGroup: magneticPointGroupSymbol(operations),
    axes: mat3((i, j) => tidy(axes[i][j])),
    ...(origin && !isInside && { origin: wrapped(toCartesian(origin, inverse(crystal.repeats))) }),
  };
}

export function labelNotes(crystal: Crystal, { k, irreps }: LittleGroup): Note[] {
  if (irreps || isWhole(k)) return [];
  const place = inCell(k, crystal.repeats).map(fractionText).join(', ');
  return [
    info(
      'no-irrep-labels',
      `At k = (${place}) the irreps are projective, so no label of the point group fits, and none is given.`,
    ),
  ];
}
