import { determinant, InputError, norm, type Note, type Structure } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import { hallVectors } from '../allowed-tensor.js';
import { checkStructure } from '../check-structure.js';
import { magneticPointGroupSymbol } from '../point-group-symbol.js';
import { inSupercell, isLarger, type SpaceGroupCell } from './cells.js';
import { identifyMagneticGroup } from './identify.js';
import { magneticGroupSearch } from './magnetic-group.js';
import { findSpaceGroup, type FoundGroup, startMoyo } from './moyo.js';
import { DEFAULT_TOLERANCE, parentGroupOf } from './parent-group.js';
import type { CrystalSymmetry, SymmetryOptions } from './types.js';

/** In μB. */
const DEFAULT_MOMENT_TOLERANCE = 0.02;

/** How much looser and tighter the tolerances are made, to see whether the answer hangs on them. */
const MARGIN = 10;

const shown = (value: number): number => Number(value.toPrecision(2));

function checkRange(value: number, name: string, highest: number, unit: string): void {
  if (typeof value === 'number' && value >= 1e-8 && value <= highest) return;
  throw new InputError(`${name} is ${value}`, `Give from 1e-8 to ${highest} ${unit}.`);
}

function* positionNotes(structure: Structure, parent: FoundGroup, tolerance: number): Generator<Note> {
  if (parent.tolerance !== tolerance) {
    yield warning(
      'tolerance-changed',
      `The atoms fit no group at ${tolerance} Å, so ${shown(parent.tolerance)} Å was used.`,
    );
  }
  const loose = findSpaceGroup(structure, MARGIN * tolerance);
  if (!loose || !isLarger(loose.primitive, parent.primitive)) return;
  yield warning(
    'nearly-symmetric',
    `Within ${shown(loose.tolerance)} Å the atoms have the larger group ${loose.symbol} (${loose.number}). ` +
      'If the difference is rounding or noise, raise tolerance (--tolerance).',
  );
}

function* momentNotes(
  search: (tolerance: number) => SpaceGroupCell,
  group: SpaceGroupCell,
  tolerance: number,
  ceiling: number,
): Generator<Note> {
  const [tight, loose] = [tolerance / MARGIN, tolerance * MARGIN].map((value) => Math.min(value, ceiling));
  const [smaller, larger] = [search(tight), search(loose)];
  if (isLarger(group, smaller)) {
    yield (hallVectors(smaller).length > hallVectors(group).length ? warning : info)(
      'moments-nearly-symmetric',
      `Within ${shown(tight)} μB the moments have only the group ${identifyMagneticGroup(smaller).bns}. ` +
        'If so small a canting is real, lower momentTolerance (--moment-tolerance).',
    );
  }
  if (isLarger(larger, group)) {
    yield warning(
      'moments-nearly-symmetric',
      `Within ${shown(loose)} μB the moments have the larger group ${identifyMagneticGroup(larger).bns}. ` +
        'If the difference is rounding or noise, raise momentTolerance (--moment-tolerance).',
    );
  }
}

interface Groups {
  readonly parent: FoundGroup;
  readonly magnetic: SpaceGroupCell;
  /** The magnetic group at another tolerance. */
  readonly search: (tolerance: number) => SpaceGroupCell;
  readonly momentTolerance: number;
  /** A tolerance above this, near the size of the moments, would make any order pass for none. */
  readonly ceiling: number;
}

export async function findGroups(structure: Structure, options: SymmetryOptions): Promise<Groups> {
  checkStructure(structure);
  const largest = (structure.moments ?? []).reduce((most, moment) => Math.max(most, norm(moment)), 0);
  const ceiling = Math.max(largest / 4 || Infinity, 1e-8);
  const { tolerance, momentTolerance = Math.min(DEFAULT_MOMENT_TOLERANCE, ceiling) } = options;
  if (tolerance !== undefined) checkRange(tolerance, 'tolerance (--tolerance)', 0.5, 'Å');
  checkRange(momentTolerance, 'momentTolerance (--moment-tolerance)', 10, 'μB');

  await startMoyo();
  const parent = parentGroupOf(structure, tolerance);
  const search = magneticGroupSearch(structure, parent);
  return { parent, magnetic: search(momentTolerance), search, momentTolerance, ceiling };
}

/** The space group of a structure's atoms, and the magnetic groups of its moments. */
export async function findSymmetry(
  structure: Structure,
  options: SymmetryOptions = {},
): Promise<CrystalSymmetry> {
  const { parent, magnetic, search, momentTolerance, ceiling } = await findGroups(structure, options);
  const { lattice, notes = [] } = structure;
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const pointOperations = magnetic.operations.map(({ rotation, timeReversal }) => ({
    rotation,
    timeReversal,
  }));
  return {
    parentSpaceGroup: {
      number: parent.number,
      symbol: parent.symbol,
      pointGroup: magneticPointGroupSymbol(parent.primitive.operations),
      ...inSupercell(parent.primitive, lattice),
      primitive: parent.primitive,
      standardCell: { lattice: parent.conventional, origin: parent.origin },
    },
    magneticSpaceGroup: {
      ...identifyMagneticGroup(magnetic),
      ...inSupercell(magnetic, lattice),
      primitive: magnetic,
    },
    magneticPointGroup: {
      symbol: magneticPointGroupSymbol(pointOperations),
      lattice: magnetic.lattice,
      operations: pointOperations,
    },
    kZero: Math.abs(determinant(magnetic.lattice) / determinant(parent.primitive.lattice)) < 1.5,
    settings: { tolerance: parent.tolerance, momentTolerance },
    notes: [
      ...notes,
      ...positionNotes(structure, parent, tolerance),
      ...(ceiling < Infinity ? momentNotes(search, magnetic, momentTolerance, ceiling) : []),
    ],
  };
}
