import { determinant, info, norm, type Note, type Structure, warning } from '@hall/core';
import { option, optionsFor, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { POSITION_TOLERANCE } from '../atom-images.js';
import { checkStructure } from '../check-structure.js';
import { momentsByOccupant } from '../occupancy.js';
import { magneticPointGroupSymbol } from '../point-group-symbol.js';
import { inSupercell, isLarger, type SpaceGroupCell } from './cells.js';
import { identifyMagneticGroup } from './identify.js';
import { magneticGroupSearch } from './magnetic-group.js';
import { findSpaceGroup, type FoundGroup, startMoyo } from './moyo.js';
import { parentGroupOf } from './parent-group.js';
import { distortedParent, isCanted, MARGIN } from './small-distortions.js';
import { withStatedGroupChecked } from './stated-group.js';
import type { CrystalSymmetry } from './types.js';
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

export const SYMMETRY_OPTIONS = z.strictObject({
  tolerance: option.number('how far an operation may leave an atom from another (default: 0.005)', {
    min: 1e-8,
    max: 0.5,
    unit: 'Å',
  }),
  momentTolerance: option.number('the same for moments (default: 0.02, or less for small ones)', {
    min: 1e-8,
    max: 10,
    unit: 'μB',
  }),
});

export type SymmetryOptions = z.input<typeof SYMMETRY_OPTIONS>;

/** A warning if the atoms have a larger group within `tolerance` Å than the one that `findSymmetry` has found. */
export function largerGroupNotes(structure: Structure, primitive: SpaceGroupCell, tolerance: number): Note[] {
  const loose = findSpaceGroup(structure, tolerance);
  if (!loose || !isLarger(loose.primitive, primitive)) return [];
  const message = `Within ${shown(loose.tolerance)} Å the atoms have the larger group ${loose.symbol} (${loose.number}). If the difference is rounding or noise, raise \`tolerance\`.`;
  return [warning('nearly-symmetric', message)];
}

function* positionNotes(structure: Structure, parent: FoundGroup, tolerance: number): Generator<Note> {
  if (parent.tolerance !== tolerance) {
    yield info(
      'tolerance-changed',
      `The atoms called for a tolerance of ${shown(parent.tolerance)} Å, which was used in place of ${tolerance} Å.`,
    );
  }
  yield* largerGroupNotes(structure, parent.primitive, MARGIN * tolerance);
}

function* momentNotes({ magnetic, neighbours }: Groups): Generator<Note> {
  if (!neighbours) return;
  const { tight, loose } = neighbours;
  if (isLarger(magnetic, tight.group)) {
    yield info(
      'moments-nearly-symmetric',
      `Within ${shown(tight.tolerance)} μB the moments have only the group ${identifyMagneticGroup(tight.group).bns}. ` +
        'To keep so small a difference, lower `momentTolerance`.',
    );
  }
  if (isLarger(loose.group, magnetic)) {
    yield info(
      'moments-nearly-symmetric',
      `Within ${shown(loose.tolerance)} μB the moments have the larger group ${identifyMagneticGroup(loose.group).bns}. ` +
        'To impose it, raise `momentTolerance`.',
    );
  }
}

export async function findGroups(structure: Structure, options: SymmetryOptions): Promise<Groups> {
  checkStructure(structure);
  parseOptions(SYMMETRY_OPTIONS, optionsFor(SYMMETRY_OPTIONS, options));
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
  { tolerance = POSITION_TOLERANCE }: SymmetryOptions,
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
    magneticSpaceGroup: { ...identity, ...inSupercell(magnetic, lattice), primitive: magnetic },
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
