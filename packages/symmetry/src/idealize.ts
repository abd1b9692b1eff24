// A structure moved onto its exact symmetry, so that no result hangs on the last digits that were typed.
import {
  cross,
  info,
  inverse,
  type Mat3,
  mat3,
  matrixProduct,
  norm,
  type Note,
  type Structure,
  toCartesian,
  toReduced,
  transpose,
  type Vec3,
  vec3,
} from '@hall/core';
import { mean, minus, plus } from '@hall/core/math';
import { stepsToSymmetry, symmetricMoments } from './groups/average.js';
import { inBasis, type SpaceGroupCell } from './groups/cells.js';
import { describeGroups, findGroups, type Groups, type SymmetryOptions } from './groups/find-symmetry.js';
import type { CrystalSymmetry } from './groups/types.js';
import { byOccupancy, momentsByOccupant } from './occupancy.js';
import { applyOperation } from './operation.js';
import { symmetricLattice } from './symmetric-lattice.js';

export interface IdealizedStructure {
  /** Its notes end with `note`. It is the given object if that was exact. */
  readonly structure: Structure;
  /** The largest change of an atom's position and of a lattice vector in Å, and of a moment in μB. */
  readonly changes: { readonly position: number; readonly lattice: number; readonly moment: number };
  /** Says what was changed. Absent if nothing was. */
  readonly note?: Note;
}

/** Smaller changes are the rounding of the average itself, and are not made. */
const ROUNDING = 1e-12;

/** The translations of a space group are multiples of 1/24 about any of its usual origins. */
const DIVISIONS = 24;

const changed = (given: Vec3, ideal: Vec3): Vec3 =>
  vec3((i) => (Math.abs(ideal[i] - given[i]) < ROUNDING * Math.max(1, norm(given)) ? given[i] : ideal[i]));
const largest = (vectors: readonly Vec3[]): number => vectors.reduce((most, v) => Math.max(most, norm(v)), 0);
const largestChange = (given: readonly Vec3[], ideal: readonly Vec3[]): number =>
  largest(ideal.map((vector, i) => minus(vector, given[i])));

/**
 * The Cartesian shift that makes the translations simple fractions, where they are within `window` Å of them.
 * A shift δ adds (1 − W) δ to each translation, and the mean of those is δ, up to a polar direction.
 */
function shiftToUsualOrigin({ lattice, operations }: SpaceGroupCell, drift: Vec3, window: number): Vec3 {
  const origin = toReduced(drift, lattice);
  const gaps = operations.map((operation) => {
    const translation = plus(origin, applyOperation(operation, minus([0, 0, 0], origin)));
    return vec3((axis) => {
      const gap = Math.round(DIVISIONS * translation[axis]) / DIVISIONS - translation[axis];
      return Math.abs(gap) * norm(lattice[axis]) <= window ? gap : 0;
    });
  });
  return toCartesian(mean(gaps), lattice);
}

/** The strained lattice, turned back if that restores the zeros of the given one, such as those of a along x. */
function inGivenFrame(strained: Mat3, given: Mat3): Mat3 {
  const zerosOf = (row: number): number => given[row].filter((x) => x === 0).length;
  const [first, second] = [0, 1, 2].sort((i, j) => zerosOf(j) - zerosOf(i));
  const frameOf = (lattice: Mat3): Mat3 => {
    const normal = cross(lattice[first], lattice[second]);
    const axes = [lattice[first], cross(normal, lattice[first]), normal];
    return mat3((i, j) => axes[i][j] / norm(axes[i]));
  };
  const turned = matrixProduct(strained, matrixProduct(transpose(frameOf(strained)), frameOf(given)));
  const keepsZeros = (lattice: Mat3): boolean =>
    given.every((row, i) => row.every((x, j) => x !== 0 || Math.abs(lattice[i][j]) < ROUNDING * norm(row)));
  const [a, b, c] = (!keepsZeros(strained) && keepsZeros(turned) ? turned : strained).map((row, i) =>
    changed(given[i], row),
  );
  return [a, b, c];
}

function idealized(given: Structure, { parent, magnetic }: Groups): IdealizedStructure {
  const { steps, drift } = stepsToSymmetry(given, parent.primitive, parent.tolerance);
  const shift = shiftToUsualOrigin(parent.primitive, drift, 4 * largest(steps));
  const moved = given.atoms.map((atom, i) => ({
    ...atom,
    position: changed(atom.position, plus(atom.position, toReduced(plus(steps[i], shift), given.lattice))),
  }));
  const strained = symmetricLattice(given.lattice, inBasis(parent.primitive, given.lattice));
  const lattice = inGivenFrame(strained, given.lattice);
  const magneticCell = matrixProduct(magnetic.lattice, matrixProduct(inverse(given.lattice), lattice));
  const symmetric = (moments: readonly Vec3[]): Vec3[] =>
    symmetricMoments(
      { ...given, lattice, moments },
      { ...magnetic, lattice: magneticCell },
      parent.tolerance,
    ).map((moment, i) => changed(moments[i], moment));
  const moments = given.moments && symmetric(given.moments);
  const own = moved.some(({ occupants }) => occupants) ? momentsByOccupant(given).map(symmetric) : [];
  const atoms = moved.map((site, i) => {
    if (!moments || !site.occupants) return site;
    const occupants = [...site.occupants].sort(byOccupancy);
    return {
      ...site,
      occupants: occupants.map((one, slot) => (one.moment ? { ...one, moment: own[slot][i] } : one)),
    };
  });

  const changes = {
    position: largest(
      atoms.map((atom, i) => toCartesian(minus(atom.position, given.atoms[i].position), lattice)),
    ),
    lattice: largestChange(given.lattice, lattice),
    moment: largestChange(given.moments ?? [], moments ?? []),
  };
  const parts = [
    { what: 'atoms', size: changes.position, unit: 'Å' },
    { what: 'lattice vectors', size: changes.lattice, unit: 'Å' },
    { what: 'moments', size: changes.moment, unit: 'μB' },
  ].flatMap(({ what, size, unit }) =>
    size > 0 ? [`${what} by up to ${size.toExponential(1)} ${unit}`] : [],
  );
  if (parts.length === 0) return { structure: given, changes };
  const note = info(
    'structure-idealized',
    `The structure was given its exact symmetry, ${parent.symbol} (${parent.number}). This changed ${parts.join(', ')}.`,
  );
  const notes = [...(given.notes ?? []), note];
  return { structure: { ...given, lattice, atoms, ...(moments && { moments }), notes }, changes, note };
}

/**
 * Gives the atoms and the lattice their space group exactly, and the moments their magnetic group. The groups are
 * those of `findSymmetry` with the same options. The cell, the order of the atoms and their images are kept.
 */
export async function idealizeStructure(
  structure: Structure,
  options: SymmetryOptions = {},
): Promise<IdealizedStructure> {
  return idealized(structure, await findGroups(structure, options));
}

/** The idealised structure with its groups. An exact structure is searched only once. */
export async function findIdealSymmetry(
  given: Structure,
  options: SymmetryOptions = {},
): Promise<{ structure: Structure; symmetry: CrystalSymmetry }> {
  const groups = await findGroups(given, options);
  const { structure } = idealized(given, groups);
  const used = { tolerance: groups.parent.tolerance, momentTolerance: groups.momentTolerance };
  const exact = structure === given ? groups : await findGroups(structure, used);
  return { structure, symmetry: describeGroups(structure, exact, options) };
}
