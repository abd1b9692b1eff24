// Checks the options of `chernNumbers` and fills in the defaults.
import { cross, InputError, type BlochModel } from '@hall/core';
import { checkNames, gcd, rounded } from '@hall/core/internal';
import { LARGEST_LANE_ORDER } from '@hall/linalg/internal';
import { localRunner, type ZoneRunner } from '@hall/zone';
import { checkModel } from '../check-model.js';
import { meshCounts, singleLevel } from '../maps/options.js';
import { choosePlane, PLANE_OPTIONS } from '../maps/plane-geometry.js';
import type { Plane } from '../maps/types.js';
import { resolveRequest, type Request } from '../request.js';
import type { ChernOptions } from './types.js';

const LIMIT = { planes: 10_000, points: 4e6 };

/** The gap in eV that the six decimals of a file can open where bands touch. The errors of its cells add at random. */
const roundingGap = ({ hamiltonian }: BlochModel): number =>
  Math.min(1.5e-6 * Math.sqrt(hamiltonian.cells.length / 3), 1e-4);

// prettier-ignore
const OPTION_NAMES = [
  'groups', 'fermi', 'relative', ...PLANE_OPTIONS, 'planes', 'mesh', 'maxPoints', 'degeneracy', 'sheet', 'runner',
  'onProgress', 'signal',
] satisfies (keyof ChernOptions)[];

export interface ChernRequest {
  readonly request: Request;
  readonly groups: NonNullable<ChernOptions['groups']>;
  readonly plane: Plane;
  readonly planes: number;
  readonly mesh: readonly [number, number];
  readonly maxPoints: number;
  readonly runner: ZoneRunner;
}

function chooseGroups({ groups, fermi, relative }: ChernOptions, order: number): ChernRequest['groups'] {
  const hasLevel = fermi !== undefined || relative;
  if (hasLevel && (groups ?? 'filled') !== 'filled')
    throw new InputError('both bands and a Fermi level were given', 'Give one of them.');
  if (groups === undefined) return hasLevel ? 'filled' : 'isolated';
  const isRange = (range: unknown) =>
    Array.isArray(range) &&
    range.length === 2 &&
    range.every((band) => Number.isInteger(band) && band >= 1 && band <= order) &&
    range[0] <= range[1];
  if (groups === 'isolated' || groups === 'filled') return groups;
  if (Array.isArray(groups) && groups.length > 0 && groups.every(isRange)) return groups;
  throw new InputError(
    'a group of bands is not usable',
    `Give the first and last band of each, from 1 to ${order}, as in --bands 1-2,3 or groups: [[1, 2], [3, 3]].`,
  );
}

/** Over anything but one cell of a lattice plane, the flux is no Chern number, or a multiple of it. */
function checkCell({ periodic, vectors }: Plane): void {
  if (periodic && rounded(cross(...vectors)).reduce(gcd) === 1) return;
  throw new InputError(
    periodic ? 'the vectors span several cells of the plane' : 'the plane does not repeat with the lattice',
    'Give the reciprocal lattice vectors of one cell, as in --vectors "1 0 0, 0 1 0".',
  );
}

function wholeNumber(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${name} cannot be ${value}`, `Give a whole number from ${least} to ${most}.`);
}

export function resolveChern(model: BlochModel, options: ChernOptions): ChernRequest {
  checkNames(options, OPTION_NAMES);
  checkModel(model);
  singleLevel(options.fermi);
  const order = model.centres.length;
  const { fermi, relative, sheet, degeneracy = roundingGap(model) } = options;
  const groups = chooseGroups(options, order);
  const request = resolveRequest(model, {
    fermi: groups === 'filled' ? fermi : 0,
    relative,
    sheet,
    degeneracy,
    responses: ['charge'],
    position: false,
  });
  const plane = choosePlane(model, options, request.normalAxis);
  checkCell(plane);
  const planes = wholeNumber('the number of planes', options.planes ?? 1, 1, LIMIT.planes);
  if (planes > 1 && request.normalAxis !== undefined)
    throw new InputError('the zone of a sheet has only one plane', 'Leave out --planes.');
  const [n1, n2] = meshCounts(options.mesh ?? (order > LARGEST_LANE_ORDER ? 12 : 24), 2, 4);
  if (4 * n1 * n2 > LIMIT.points) {
    throw new InputError(
      `the mesh that checks one of ${n1}×${n2} would have more than ${LIMIT.points} points`,
      'Start from a coarser one: it is refined where that is needed.',
    );
  }
  // About ten seconds for a mesh of a small model, and always room to refine twice.
  const usual = Math.max(Math.min(Math.round(1e9 / order ** 3), 250_000), 16 * n1 * n2);
  const cap = options.maxPoints ?? Math.min(usual, LIMIT.points);
  const maxPoints = wholeNumber('the cap on the points', cap, n1 * n2, LIMIT.points);
  return {
    request,
    groups,
    plane,
    planes,
    mesh: [n1, n2],
    maxPoints,
    runner: options.runner ?? localRunner(),
  };
}
