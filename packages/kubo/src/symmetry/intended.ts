// Which symmetry a model lacks by fault rather than by design.
import type { BlochModel } from '@hall/core';
import { operationKey, type PointOperation } from '@hall/symmetry/point-groups';
import { testSymmetry, type Probe } from '@hall/zone';
import { expectedGroups } from './expected.js';

/** The violations, on the probe's scale, at which noise is looked for in a model without spin matrices. */
const NOISE_LEVELS = [0.002, 0.008, 0.03, 0.12, 0.5];

type Group = readonly PointOperation[];

/** Noise can keep inversion and time reversal, which Wannier functions often have by construction, but no rotation. */
const hasRotation = (group: Group) =>
  group.some(({ rotation }) => Math.abs(rotation[0][0] + rotation[1][1] + rotation[2][2]) !== 3);

export const hasTimeReversal = (group: Group): boolean =>
  group.some(
    ({ rotation, timeReversal }) => timeReversal && rotation[0][0] + rotation[1][1] + rotation[2][2] === 3,
  );

function contains(group: Group, part: Group): boolean {
  const keys = new Set(group.map(operationKey));
  return part.every((operation) => keys.has(operationKey(operation)));
}

/** The first group with a rotation that holds as the tolerance grows, with what follows it closely. */
function nearestGroup(probe: Probe, crystal: Group): Group | undefined {
  const rotations = crystal.filter(({ timeReversal }) => !timeReversal);
  const at = (tolerance: number) => testSymmetry(probe, tolerance, [...rotations]).operations;
  const level = NOISE_LEVELS.find((tolerance) => hasRotation(at(tolerance)));
  return level === undefined ? undefined : at(2 * level);
}

/** What was found of a model's symmetry: the group in use, and that which holds within the tolerance. */
interface Found {
  readonly used: Group;
  readonly near: Group;
  readonly probe: Probe;
}

/** The group that the model should have, unless it has it. `found` is absent if symmetry is turned off. */
export function missedGroup(model: BlochModel, found?: Found): Group | undefined {
  if (model.exact) return undefined;
  const groups = expectedGroups(model);
  const [largest] = groups;
  const isKnown = model.spin !== undefined || model.spinDegeneracy === 2;
  if (!largest || !found) return isKnown ? largest : undefined;
  const { used, near, probe } = found;
  if (!isKnown && !hasTimeReversal(used))
    return hasRotation(near) || !hasRotation(largest) ? undefined : nearestGroup(probe, largest);
  // In a model that keeps a rotation, a weak field that keeps one too is no noise.
  const intended = (hasRotation(near) && groups.findLast(hasRotation)) || largest;
  return contains(used, intended) ? undefined : intended;
}
