import { determinant, InputError, norm, type Note, type Structure } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import { checkStructure } from '../check-structure.js';
import { momentsByOccupant } from '../occupancy.js';
import { magneticPointGroupSymbol } from '../point-group-symbol.js';
import { inSupercell, isLarger, type SpaceGroupCell } from './cells.js';
import { identifyMagneticGroup } from './identify.js';
import { magneticGroupSearch } from './magnetic-group.js';
import { findSpaceGroup, type FoundGroup, startMoyo } from './moyo.js';
import { DEFAULT_TOLERANCE, parentGroupOf } from './parent-group.js';
import { distortedParent, isCanted, MARGIN } from './small-distortions.js';
import { withStatedGroupChecked } from './stated-group.js';
import type { CrystalSymmetry, SymmetryOptions } from './types.js';
import { checkMomentsSettled } from './unsettled-moments.js';

/** In μB. */
const DEFAULT_MOMENT_TOLERANCE = 0.02;

export interface Groups {
  readonly parent: FoundGroup;
  readonly magnetic: SpaceGroupCell;
  /** The one that was used. */
  readonly momentTolerance: number;
  /** The magnetic groups at a tighter and a looser tolerance, if there are moments. */
  readonly neighbours?: Record<'tight' | 'loose', { tolerance: number; group: SpaceGroupCell }>;
}

const shown = (value: number): number => Number(value.toPrecision(2));

function checkRange(value: number | undefined, name: string, highest: number, unit: string): void {
  if (value === undefined || (typeof value === 'number' && value >= 1e-8 && value <= highest)) return;
  throw new InputError(`${name} is ${value}`, `Give from 1e-8 to ${highest} ${unit}.`);
}

function* positionNotes(structure: Structure, parent: FoundGroup, tolerance: number): Generator<Note> {
  if (parent.tolerance !== tolerance) {
    yield info(
      'tolerance-changed',
      `The atoms called for a tolerance of ${shown(parent.tolerance)} Å, which was used in place of ${tolerance} Å.`,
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

function* momentNotes({ magnetic, neighbours }: Groups): Generator<Note> {
  if (!neighbours) return;
  const { tight, loose } = neighbours;
  if (isLarger(magnetic, tight.group)) {
    yield info(
      'moments-nearly-symmetric',
      `Within ${shown(tight.tolerance)} μB the moments have only the group ${identifyMagneticGroup(tight.group).bns}. ` +
        'To keep so small a difference, lower momentTolerance (--moment-tolerance).',
    );
  }
  if (isLarger(loose.group, magnetic)) {
    yield info(
      'moments-nearly-symmetric',
      `Within ${shown(loose.tolerance)} μB the moments have the larger group ${identifyMagneticGroup(loose.group).bns}. ` +
        'To impose it, raise momentTolerance (--moment-tolerance).',
    );
  }
}

export async function findGroups(structure: Structure, options: SymmetryOptions): Promise<Groups> {
  checkStructure(structure);
  checkRange(options.tolerance, 'tolerance (--tolerance)', 0.5, 'Å');
  checkRange(options.momentTolerance, 'momentTolerance (--moment-tolerance)', 10, 'μB');
  const largest = momentsByOccupant(structure)
    .flat()
    .reduce((most, moment) => Math.max(most, norm(moment)), 0);
  // A tolerance near the size of the moments would make any order pass for none.
  const ceiling = Math.max(largest / 4 || Infinity, 1e-8);
  const { momentTolerance = Math.min(DEFAULT_MOMENT_TOLERANCE, ceiling) } = options;

  await startMoyo();
  let parent = parentGroupOf(structure, options.tolerance);
  if (largest > 0 && options.tolerance === undefined)
    parent = distortedParent(structure, parent, momentTolerance) ?? parent;
  const search = magneticGroupSearch(structure, parent);
  const magnetic = search(momentTolerance);
  if (largest === 0) return { parent, magnetic, momentTolerance };
  const [tight, loose] = [momentTolerance / MARGIN, momentTolerance * MARGIN]
    .map((value) => Math.min(value, ceiling))
    .map((tolerance) => ({ tolerance, group: search(tolerance) }));
  const neighbours = { tight, loose };
  return options.momentTolerance === undefined && isCanted(structure, parent, tight.group, magnetic)
    ? { parent, magnetic: tight.group, momentTolerance: tight.tolerance, neighbours }
    : { parent, magnetic, momentTolerance, neighbours };
}

export function describeGroups(
  structure: Structure,
  groups: Groups,
  { tolerance = DEFAULT_TOLERANCE }: SymmetryOptions,
): CrystalSymmetry {
  const { parent, magnetic, momentTolerance } = groups;
  const { lattice, notes = [] } = structure;
  checkMomentsSettled(structure, parent, momentTolerance);
  const pointOperations = magnetic.operations.map(({ rotation, timeReversal }) => ({
    rotation,
    timeReversal,
  }));
  const identity = identifyMagneticGroup(magnetic);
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
      ...identity,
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
      ...withStatedGroupChecked(notes, identity.bns),
      ...positionNotes(structure, parent, tolerance),
      ...momentNotes(groups),
    ],
  };
}

/** The space group of a structure's atoms, and the magnetic groups of its moments. */
export async function findSymmetry(
  structure: Structure,
  options: SymmetryOptions = {},
): Promise<CrystalSymmetry> {
  return describeGroups(structure, await findGroups(structure, options), options);
}
