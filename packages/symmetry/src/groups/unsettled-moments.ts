// Files that leave the moments open. Their crystal can be used, but not always its magnetic group.
import { cross, InputError, norm, type Note, type Structure, type Vec3, vec3 } from '@hall/core';
import { scaled, total, unit } from '@hall/core/math';
import { hallVectors } from '../allowed-tensor.js';
import { momentAction } from '../tensor-action.js';
import { magneticGroupSearch } from './magnetic-group.js';
import type { FoundGroup } from './moyo.js';

/** By the code of the reader's note. */
const REMEDIES = new Map([
  ['no-moments', 'Give them with `magmom`, as zeros if the crystal is not magnetic.'],
  [
    'incommensurate-vector',
    'Give a cell with which it repeats. To take the moments of this cell as periodic, remove _parent_propagation_vector from the file.',
  ],
]);

const NO_DIRECTION = 'moment-direction-assumed';
const GIVE_DIRECTION = 'Give the direction with `saxis`, or three components for each atom.';

/** It lies on no axis or plane of any usual frame. */
const GENERAL: Vec3 = [0.5213, 0.1811, 0.8339];

const lacksDirection = ({ notes = [] }: Structure): boolean =>
  notes.some(({ code }) => code === NO_DIRECTION);

/** For a result that needs only the crystal and which of its atoms are magnetic. */
export const withoutDoubtsOnMoments = (notes: readonly Note[] = []): Note[] =>
  notes.filter(({ code }) => code !== NO_DIRECTION && code !== 'stated-group' && !REMEDIES.has(code));

/** For a result that changes with any turn of the moments. */
export function requireDirection(structure: Structure): void {
  if (!lacksDirection(structure)) return;
  throw new InputError(
    'collinear moments have no direction, and their multipoles depend on it',
    GIVE_DIRECTION,
  );
}

/** The axes of the rotations and mirrors, and a general direction normal to each. No others have symmetry. */
function specialDirections({ primitive: { lattice, operations } }: FoundGroup): Vec3[] {
  const axes: Vec3[] = [];
  for (const operation of operations) {
    // The twelfth power of any crystallographic rotation is 1, so the mean of twelve images lies on its axis.
    const turn = momentAction(operation, lattice);
    const images = [GENERAL];
    while (images.length < 12) images.push(turn(images.at(-1)!));
    const axis = unit(total(images));
    const isNew = [unit(GENERAL), ...axes].every((known) => norm(cross(known, axis)) > 0.01);
    if (isNew) axes.push(axis);
  }
  return [...axes, ...axes.map((axis) => unit(cross(axis, GENERAL)))];
}

/** Refuses moments that are missing, that do not fit the cell, or whose unknown direction decides the Hall effect. */
export function checkMomentsSettled(structure: Structure, parent: FoundGroup, momentTolerance: number): void {
  const { moments = [], notes = [] } = structure;
  const doubt = notes.find(({ code }) => REMEDIES.has(code));
  if (doubt) throw new InputError(doubt.message.replace(/^T(.*)\.$/, 't$1'), REMEDIES.get(doubt.code)!);
  if (!lacksDirection(structure)) return;
  // A net moment is itself a Hall vector, in any direction.
  if (norm(total(moments)) > moments.length * momentTolerance) return;
  const allows = (direction: Vec3): boolean => {
    const turned = moments.map(([, , size]) => scaled(direction, size));
    return (
      hallVectors(magneticGroupSearch({ ...structure, moments: turned }, parent)(momentTolerance)).length > 0
    );
  };
  // The group of a general direction is part of the group of every other.
  if (!allows(GENERAL)) return;
  const directions = [...[2, 0, 1].map((axis) => vec3((i) => +(i === axis))), ...specialDirections(parent)];
  const forbidding = directions.find((direction) => !allows(direction));
  if (!forbidding) return;
  throw new InputError(
    'collinear moments have no direction, and here it decides whether there is an anomalous Hall effect: ' +
      `that is forbidden with the moments along (${forbidding.map((x) => Number(x.toFixed(4))).join(', ')}), and allowed in a general direction`,
    GIVE_DIRECTION,
  );
}
