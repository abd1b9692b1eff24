// Chern numbers of groups of bands, on a sheet or on planes of a three-dimensional zone.
import {
  type BlochModel,
  cross,
  determinant,
  dot,
  given,
  reciprocalLattice,
  toCartesian,
  toReduced,
  withoutUndefined,
} from '@hall/core';
import { plus, scaled } from '@hall/core/math';
import { kernelSettings, Pace } from '../maps/resources.js';
import type { Plane } from '../maps/types.js';
import { withModelNotes } from '../notes.js';
import { zoneLattice } from '../sheet.js';
import { chernNotes } from './notes.js';
import { type ChernOptions, resolveChern } from './options.js';
import { PlaneStates } from './plane-states.js';
import { type Measured, refinePlane } from './refine.js';
import { type Survey, surveyPlane } from './survey.js';
import type { BandRange, ChernGroup, ChernNumbers, ChernPlane } from './types.js';

const CONVENTIONS = {
  sign: 'C = (1/2π) ∫ Ω·n d²k for Ω = ∇ × i⟨u|∇u⟩ and the normal n, along z below. Filled bands give σ_xy = −g C e²/h in a sheet, and −g ⟨C⟩ (period/2π) e²/h in a crystal, with the mean over its planes',
  frame: 'the Cartesian axes x, y, z of the lattice vectors',
};

/** The survey, the first mesh and the check of it, in units of the first mesh. */
const LEAST_WORK = 6;

/** The options with which the model is looked at as it was before symmetrising. */
const KEPT = ['normal', 'vectors', 'mesh', 'maxPoints', 'degeneracy', 'sheet', 'runner', 'signal'] as const;

interface Frame extends Pick<Plane, 'origin' | 'vectors'> {
  /** 1 if vectors[0] × vectors[1] points along the normal, else −1. */
  readonly handedness: number;
  /** The electrons per state, for a sheet. */
  readonly sheetDegeneracy?: number;
}

function describeGroup(
  bands: BandRange,
  survey: Survey,
  measured: Measured | undefined,
  frame: Frame,
): ChernGroup {
  const { gaps, places, lowest, highest } = survey.spectrum;
  const [first, last] = bands;
  const status = survey.obstacle(bands) ?? (measured?.converged ? 'converged' : 'unconverged');
  const integer = frame.handedness * (measured?.integer ?? NaN) + 0;
  const edge = gaps[first - 1] < gaps[last] ? first - 1 : last;
  const k = toCartesian([1, places[2 * edge], places[2 * edge + 1]], [frame.origin, ...frame.vectors]);
  const g = status === 'converged' ? frame.sheetDegeneracy : undefined;
  return {
    bands,
    chern: status === 'converged' ? integer : null,
    status,
    ...(status === 'unconverged' && measured && { estimate: integer }),
    ...(g && { conductance: { unit: 'e²/h', value: 0 - g * integer } }),
    ...(last >= first && { energies: { unit: 'eV', value: [lowest[first - 1], highest[last - 1]] } }),
    ...(gaps[edge] < Infinity && { gap: { unit: 'eV', value: gaps[edge], k } }),
    ...(measured && {
      mesh: measured.mesh,
      largestFlux: { unit: 'rad', value: measured.largest },
      smallestOverlap: measured.smallestOverlap,
    }),
  };
}

/** Withholds each integer of one plane that the model did not have before it was symmetrised. */
async function confirmed(
  original: BlochModel,
  groups: ChernGroup[],
  options: ChernOptions,
): Promise<ChernGroup[]> {
  const open = groups.filter(({ status, gap }) => status === 'converged' && gap);
  if (open.length === 0) return groups;
  const { planes } = await chernNumbers(original, { ...options, groups: open.map(({ bands }) => bands) });
  const changed = open.filter(({ chern }, i) => (planes[0].groups[i].chern ?? chern) !== chern);
  return groups.map((group) =>
    changed.includes(group)
      ? withoutUndefined({ ...group, chern: null, status: 'symmetrized', conductance: undefined })
      : group,
  );
}

/** Chern numbers by link variables. One that cannot be trusted is null, with a status and a warning. */
export async function chernNumbers(model: BlochModel, options: ChernOptions = {}): Promise<ChernNumbers> {
  const chern = resolveChern(model, options);
  const { request, plane, mesh, maxPoints, runner } = chern;
  const { vectors } = plane;
  const isSheet = request.normalAxis !== undefined;
  const reciprocal = reciprocalLattice(zoneLattice(model, request));
  const normal = plane.axes[2];
  const area = dot(cross(toCartesian(vectors[0], reciprocal), toCartesian(vectors[1], reciprocal)), normal);
  const period = Math.abs(determinant(reciprocal) / area);
  const states = new PlaneStates(model, plane, runner, 2 * mesh[0] + 1);
  const pace = new Pace(options, 0);

  const planes: ChernPlane[] = [];
  for (let index = 0; index < chern.planes; index++) {
    pace.expect((chern.planes - index) * LEAST_WORK * mesh[0] * mesh[1]);
    const height = (index * period) / chern.planes;
    const origin = plus(plane.origin, toReduced(scaled(normal, height), reciprocal));
    const sheetDegeneracy = isSheet ? model.spinDegeneracy : undefined;
    const frame = { origin, vectors, handedness: Math.sign(area), sheetDegeneracy };
    states.setPlane(frame);
    const survey = await surveyPlane(states, chern, pace);
    const measured = await refinePlane(states, chern, survey, pace);
    const groups = survey.groups().map((bands) => describeGroup(bands, survey, measured(bands), frame));
    const samePlane = { ...given(options, KEPT), origin };
    planes.push({
      origin,
      offset: { unit: '1/Å', value: plane.offset.value + height },
      groups: model.unsymmetrized ? await confirmed(model.unsymmetrized, groups, samePlane) : groups,
    });
  }
  return {
    schema: 'hall/chern/1',
    vectors,
    normal,
    ...(!isSheet && { period: { unit: '1/Å', value: period } }),
    ...(chern.groups === 'filled' && { fermiEnergy: { unit: 'eV', value: request.fermi[0] } }),
    planes,
    conventions: { ...CONVENTIONS, lattice: { unit: 'Å', value: model.lattice } },
    settings: { ...kernelSettings(model, request, runner), groups: chern.groups, mesh, maxPoints },
    notes: withModelNotes(model, [], runner, [...chernNotes(model, chern.groups === 'filled', planes)]),
    timing: pace.finish(),
  };
}
