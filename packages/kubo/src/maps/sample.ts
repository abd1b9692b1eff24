// Computes the maps at a list of points, which is all that paths, planes and grids have in common.
import { type BlochModel, InputError, type Mat3, reciprocalLattice } from '@hall/core';
import { tabulate } from '@hall/linalg/kernels';
import { stateMatrices } from '../band-states.js';
import { canGive, formulaMatrices, isLean, planFormulas } from '../formulas/plan.js';
import { withModelNotes } from '../notes.js';
import { zoneLattice } from '../sheet.js';
import { unitsOf } from '../units.js';
import { alignChannels } from './aligned-axes.js';
import { BandCurvature, signOf } from './band-curvature.js';
import { mapNotes, SpectrumWatch } from './notes.js';
import type { CurvatureOptions, MapRequest } from './options.js';
import { shareAmongPartners } from './partners.js';
import { checkMemory, kernelBytes, kernelSettings, lanesFor, Pace } from './resources.js';
import type { Curvature, CurvatureMap } from './types.js';

/** Within these, a result still fits into one string as JSON or CSV. */
const LIMIT = { points: 4e6, numbers: 1e7 };

const CONVENTIONS = {
  indices:
    'occupied[point], and perBand[i][point] and energies[i][point] for band bands[i], numbered from 1; component ab or c_ab: a current, b field, c polarisation',
  sign: 'charge: Ω_ab = ∂_a A_b − ∂_b A_a for A = i⟨u|∇u⟩, and σ_ab = −(e²/ħ) (g/V) ⟨Σ_n f_n Ω_n⟩; spin and orbital: σ^c_ab = +(e²/ħ) (g/V) ⟨Σ_n f_n Ω_n⟩ in ħ/e; ⟨⟩ is the mean over the zone, and each map has that factor',
  frame: 'the Cartesian axes x, y, z of the lattice vectors',
};

export interface Points {
  readonly count: number;
  /** The rows in terms of which `place` gives a point; the reciprocal lattice by default. */
  readonly basis?: Mat3;
  place(point: number, out: Float64Array, at: number): void;
  /** Is shown the energies of every point, in order. */
  see?(point: number, energies: Float64Array): void;
}

/** Returns the numbers that the result holds. */
export function checkSize(points: number, { components, bands }: MapRequest): number {
  const numbers = points * (components.length * (1 + bands.length) + bands.length);
  if (points <= LIMIT.points && numbers <= LIMIT.numbers) return numbers;
  const text = (count: number) => count.toLocaleString('en');
  throw new InputError(
    `the result would hold ${text(numbers)} numbers at ${text(points)} k-points`,
    `The limits are ${text(LIMIT.numbers)} and ${text(LIMIT.points)}: use fewer points, bands, responses or components.`,
  );
}

function prepare(model: BlochModel, map: MapRequest, points: Points): BandCurvature {
  const order = model.centres.length;
  const numbers = checkSize(points.count, map);
  const responses = map.request.responses.filter((response) => canGive(model, response));
  const plan = planFormulas(model, map.request, responses);
  const { geometry, channels } = alignChannels(model, plan.channels, points.basis);
  const matrices = stateMatrices(isLean(plan.formulas, map.request)) + formulaMatrices(plan.formulas);
  checkMemory(kernelBytes(order, lanesFor(map.runner, order), channels, matrices) + 16 * numbers, map.runner);
  return new BandCurvature(tabulate(geometry, channels), plan.formulas, responses, map);
}

export async function sampleCurvature(
  model: BlochModel,
  map: MapRequest,
  points: Points,
  options: CurvatureOptions,
): Promise<Curvature> {
  const { request, components, bands, runner } = map;
  const source = prepare(model, map, points);
  const series = () => new Float64Array(points.count);
  const energies = bands.map(series);
  const occupied = components.map(series);
  const perBand = components.map(() => bands.map(series));
  const watch = new SpectrumWatch(model.centres.length);

  function store(point: number): void {
    watch.see(source.energies);
    points.see?.(point, source.energies);
    for (let i = 0; i < bands.length; i++) energies[i][point] = source.energies[bands[i] - 1];
    for (let c = 0; c < components.length; c++) {
      occupied[c][point] = source.occupied[c];
      for (let i = 0; i < bands.length; i++) perBand[c][i][point] = source.perBand[c][bands[i] - 1];
    }
  }

  const k = new Float64Array(3 * source.lanes);
  const pace = new Pace(options, points.count);
  for (let first = 0; first < points.count; first += source.lanes) {
    const count = Math.min(source.lanes, points.count - first);
    for (let lane = 0; lane < count; lane++) points.place(first + lane, k, 3 * lane);
    source.solveAt(k, count);
    for (let lane = 0; lane < count; lane++) {
      source.read(lane);
      store(first + lane);
    }
    if (pace.count(count)) await pace.pause();
  }
  const timing = pace.finish();

  const mayBeNoise = !model.exact && options.degeneracy === undefined;
  const shared = mayBeNoise ? shareAmongPartners(watch.splitSets(), bands, perBand) : [];
  const units = unitsOf(model, request);
  const plain = (lists: Float64Array[]) => lists.map((list) => Array.from(list));
  const maps = components.map(({ response, name }, c): CurvatureMap => {
    const [factor, unit] = [signOf(response) * units.factor, units.unit(response)];
    return {
      response,
      component: name,
      occupied: { unit: 'Å²', value: Array.from(occupied[c]) },
      perBand: { unit: 'Å²', value: plain(perBand[c]) },
      factor: { unit: `${unit} per Å²`, value: factor },
    };
  });
  return {
    fermiEnergy: { unit: 'eV', value: request.fermi[0] },
    bands,
    energies: { unit: 'eV', value: plain(energies) },
    maps,
    conventions: {
      ...CONVENTIONS,
      lattice: { unit: 'Å', value: model.lattice },
      reciprocalLattice: { unit: '1/Å', value: reciprocalLattice(zoneLattice(model, request)) },
    },
    settings: {
      ...kernelSettings(model, request, runner),
      temperature: { unit: 'K', value: request.temperature },
      broadening: { unit: 'eV', value: request.broadening },
      responses: request.responses,
      spinCurrent: request.spinCurrent,
      position: request.position,
    },
    notes: withModelNotes(model, request.responses, runner, [...mapNotes(model, map, watch), ...shared]),
    timing,
  };
}
