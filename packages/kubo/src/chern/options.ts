// The options of `chernNumbers`, and what they ask of a particular model.
import { type BlochModel, cross, InputError } from '@hall/core';
import { gcd, rounded } from '@hall/core/math';
import { option, parseOptions, TASK_CONTROL } from '@hall/core/options';
import { LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { localRunner, type ZoneRunner } from '@hall/zone';
import { z } from 'zod';
import { checkModel } from '../check-model.js';
import { meshCounts, PLANE_OPTIONS } from '../maps/options.js';
import { choosePlane } from '../maps/plane-geometry.js';
import type { Plane } from '../maps/types.js';
import { CONDUCTIVITY_OPTIONS, ONE_LEVEL, ZONE_OPTIONS } from '../options.js';
import { type Request, resolveRequest } from '../request.js';
import type { BandRange } from './types.js';

const LIMIT = { planes: 10_000, points: 4e6 };

/** The gap in eV that the six decimals of a file can open where bands touch. The errors of its cells add at random. */
const roundingGap = ({ hamiltonian }: BlochModel): number =>
  Math.min(1.5e-6 * Math.sqrt(hamiltonian.cells.length / 3), 1e-4);

/** A plane must be a cell of the reciprocal lattice. Of a `runner`, the kernels and the memory limit are used. */
export const CHERN_OPTIONS = CONDUCTIVITY_OPTIONS.pick({ relative: true, sheet: true, runner: true }).extend({
  ...PLANE_OPTIONS.shape,
  planes: option.integer('this many parallel planes over one period', { max: LIMIT.planes }).default(1),
  groups: option.of<'isolated' | 'filled' | readonly BandRange[]>(
    'groups of bands (default without `fermi`: the smallest that touch no other band)',
    'isolated, filled, or the first and last band of each group',
    z.union([
      z.enum(['isolated', 'filled']),
      z.array(z.tuple([z.int().min(1), z.int()]).refine(([first, last]) => first <= last)).min(1),
    ]),
  ),
  fermi: ONE_LEVEL.describe("take the bands below this level (default: the model's)"),
  mesh: option.mesh<readonly [number, number]>(
    'where refinement starts (default: 24, or 12 above 128 orbitals)',
    { min: 4 },
    2,
  ),
  maxPoints: option.integer('the cap on the points of one mesh (default: up to 250000)', {
    max: LIMIT.points,
  }),
  degeneracy: ZONE_OPTIONS.shape.degeneracy.describe(
    'bands closer than this touch (default: 1.5e-6 √N for hoppings to N cells, and at most 0.0001)',
  ),
  ...TASK_CONTROL,
});

export type ChernOptions = z.input<typeof CHERN_OPTIONS>;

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
  if (typeof groups === 'string' || groups.every(([, last]) => last <= order)) return groups;
  throw new InputError(
    'a group of bands is not usable',
    `Give the first and last band of each, from 1 to ${order}.`,
  );
}

/** Over anything but one cell of a lattice plane, the flux is no Chern number, or a multiple of it. */
function checkCell({ periodic, vectors }: Plane): void {
  if (periodic && rounded(cross(...vectors)).reduce(gcd) === 1) return;
  throw new InputError(
    periodic ? 'the vectors span several cells of the plane' : 'the plane does not repeat with the lattice',
    'Give the reciprocal lattice vectors of one cell, such as (1, 0, 0) and (0, 1, 0).',
  );
}

export function resolveChern(model: BlochModel, given: ChernOptions): ChernRequest {
  const options = parseOptions(CHERN_OPTIONS, given);
  checkModel(model);
  const order = model.centres.length;
  const { fermi, relative, sheet, planes, degeneracy = roundingGap(model) } = options;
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
  if (planes > 1 && request.normalAxis !== undefined)
    throw new InputError('the zone of a sheet has only one plane', 'Leave out `planes`.');
  const [n1, n2] = meshCounts(options.mesh ?? (order > LARGEST_LANE_ORDER ? 12 : 24), 2);
  if (4 * n1 * n2 > LIMIT.points) {
    throw new InputError(
      `the mesh that checks one of ${n1}×${n2} would have more than ${LIMIT.points} points`,
      'Start from a coarser one: it is refined where that is needed.',
    );
  }
  // About ten seconds for a mesh of a small model, and always room to refine twice.
  const usual = Math.max(Math.min(Math.round(1e9 / order ** 3), 250_000), 16 * n1 * n2);
  const { maxPoints = Math.min(usual, LIMIT.points) } = options;
  if (maxPoints < n1 * n2)
    throw new InputError(
      `the first mesh alone has ${n1 * n2} points`,
      'Start from a coarser one, or raise `maxPoints`.',
    );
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
