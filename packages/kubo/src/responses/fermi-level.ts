import {
  type BlochModel,
  info,
  InputError,
  type Note,
  type Quantity,
  vec3,
  type Vec3,
  warning,
} from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { wasmBackend } from '@hall/linalg';
import { LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { pointsOf, totalTiming } from '@hall/zone';
import { checkModel } from '../check-model.js';
import { type DensityOptions, FERMI_LEVEL_OPTIONS, type FermiLevelOptions } from '../options.js';
import { surveyBands } from '../survey/band-survey.js';
import type { ConvergenceReport, ZoneReport } from '../types.js';
import type { DensityOfStates, DensitySettings } from './density-of-states.js';
import { type FoundLevel, searchLevel, type Target } from './level-search.js';

/** In eV: the smearing that stands for T = 0, and the energy to which the tolerance of the level refers. */
const [COLD_SMEARING, LEVEL_SCALE] = [5e-4, 0.1];

/** In eV. DFT programs report an insulator's level at a band edge, which interpolation moves by up to this. */
const EDGE = 5e-3;

/** In states per eV: a density below this is that of a gap, and has no tolerance. */
const NO_STATES = 1e-6;

const GROWTH = 1.6;

type Measured<Value> = Quantity<Value> & { readonly error: Value; readonly modelError?: Value };

/** Plain data. The quantities of `DensityOfStates` are those at the level found. */
export interface FermiLevel extends ZoneReport {
  readonly schema: 'hall/fermi-level/1';
  readonly fermi: Measured<number>;
  /** From the model's Fermi level, where it has one. */
  readonly shift?: Quantity<number>;
  readonly electrons: Quantity<number>;
  readonly dos: Measured<number>;
  readonly spinElectrons?: Measured<Vec3>;
  readonly polarisation?: Measured<Vec3>;
  readonly settings: DensitySettings;
}

/** An insulator is doped from its whole bands, part of which any smearing would lift above a level at their edge. */
function targetOf(model: BlochModel, { electrons, doping, runner }: FermiLevelOptions): Target {
  if ((electrons === undefined) === (doping === undefined))
    throw new InputError(
      'the electron count is not given, or given twice',
      'Give a number as either `electrons` or `doping`.',
    );
  if (doping === undefined) return { count: electrons! };
  const origin = model.fermiEnergy;
  if (origin === undefined)
    throw new InputError(
      'the model has no Fermi level to dope from',
      'Give the whole count with `electrons`, or set fermi_energy in the .win file.',
    );
  const survey = surveyBands(model, runner?.backend ?? wasmBackend, { levels: [origin], smearing: EDGE });
  // A large cell's edges are not searched for, but its bands are narrow.
  const gaps =
    model.centres.length > LARGEST_LANE_ORDER
      ? survey.lowest.map((to, bands) => ({ bands, from: survey.highest[bands - 1], to }))
      : survey.gaps;
  const gap = gaps.find(({ from, to }) => from - EDGE <= origin && origin <= to + EDGE && from < to + EDGE);
  return gap ? { count: model.spinDegeneracy * gap.bands + doping } : { count: doping, origin };
}

/** Goes on to finer meshes until the level, and unless `isCold` the density there, meet the tolerance. */
async function converge(
  model: BlochModel,
  target: Target,
  options: DensityOptions,
  start: FoundLevel,
  isCold: boolean,
) {
  const { tolerance = 0.01 } = options;
  // A loose tolerance lets the zone sum choose the first mesh and the cap.
  let found = await searchLevel(model, target, { ...options, tolerance: 0.999 }, start.window);
  const { maxPoints } = found.table.convergence!;
  let { timing } = found.table;
  for (let before = start; ;) {
    const { table, curve, level } = found;
    const [density, error] = [table.dos.value, table.dos.error].map((values) => curve.read(values, level));
    const targets = {
      fermi: { unit: 'eV', value: tolerance * LEVEL_SCALE },
      ...(!isCold && { dos: { unit: table.dos.unit, value: tolerance * Math.max(density, NO_STATES) } }),
    };
    // One mesh can seem exact by chance, so the one before it must agree within its own error.
    const isConfirmed = Math.abs(level - before.level) <= 3 * before.error + targets.fermi.value;
    const met =
      isConfirmed &&
      found.error <= targets.fermi.value &&
      (!targets.dos || density < NO_STATES || error <= targets.dos.value);
    const mesh = vec3((axis) =>
      table.settings.mesh[axis] === 1 ? 1 : 2 * Math.ceil((GROWTH * table.settings.mesh[axis]) / 2),
    );
    const growth = mesh.reduce((product, count, axis) => (product * count) / table.settings.mesh[axis], 1);
    // A dry run's rough counts would never agree.
    const isFull =
      options.runner?.standIn !== undefined ||
      growth === 1 ||
      Math.max(...mesh) > 1e5 ||
      pointsOf(timing) + growth * pointsOf(table.timing) > maxPoints;
    const convergence: ConvergenceReport<string> = { tolerance, met, targets, maxPoints, depth: 0 };
    if (met || isFull) return { found, convergence, timing };
    before = found;
    found = await searchLevel(
      model,
      target,
      { ...options, mesh, tolerance: undefined, maxPoints: undefined },
      found.window,
    );
    timing = totalTiming([timing, found.table.timing]);
  }
}

/** The Fermi level of rigid bands for an electron count or a doping, with the spin polarisation there. */
export async function fermiLevel(model: BlochModel, options: FermiLevelOptions): Promise<FermiLevel> {
  checkModel(model);
  const { electrons, doping, ...given } = parseOptions(FERMI_LEVEL_OPTIONS, options);
  const isCold = given.temperature === 0 && given.smearing === undefined;
  const shared = isCold ? { ...given, temperature: undefined, smearing: COLD_SMEARING } : given;
  const isLarge = model.centres.length > LARGEST_LANE_ORDER;
  const rough = {
    ...shared,
    tolerance: undefined,
    maxPoints: undefined,
    onProgress: undefined,
    symmetry: false,
  };
  const target = targetOf(model, { electrons, doping, runner: given.runner });
  const start = await searchLevel(model, target, { ...rough, mesh: isLarge ? 2 : 8 });
  const { found, ...report } =
    given.mesh !== undefined && given.tolerance === undefined
      ? {
          found: await searchLevel(model, target, shared, start.window),
          convergence: undefined,
          timing: undefined,
        }
      : await converge(model, target, shared, start, isCold);

  const { table, curve, level } = found;
  const at = (values: readonly number[]) => curve.read(values, level);
  const vectorAt = ({ unit, value, error, modelError }: NonNullable<DensityOfStates['polarisation']>) => {
    const component = (all: Vec3[], c: number) => at(all.map((vector) => vector[c]));
    const sizes = (all: Vec3[]) => vec3((c) => Math.abs(component(all, c)));
    return {
      unit,
      value: vec3((c) => component(value, c)),
      error: sizes(error),
      ...(modelError && { modelError: sizes(modelError) }),
    };
  };
  const notes: Note[] = table.notes.filter(({ code }) => code !== 'tolerance-not-met');
  if (found.isInGap)
    notes.push(info('level-in-gap', 'The count ends in a gap, and the level is put at its middle.'));
  if (report.convergence?.met === false) {
    const message = `The Fermi level did not meet its tolerance within ${report.convergence.maxPoints} k-points. Raise \`maxPoints\`, or smear more.`;
    notes.push(warning('tolerance-not-met', message));
  }
  return {
    schema: 'hall/fermi-level/1',
    fermi: {
      unit: 'eV',
      value: level,
      error: found.error,
      ...(model.bandError && { modelError: model.bandError }),
    },
    ...(model.fermiEnergy !== undefined && { shift: { unit: 'eV', value: level - model.fermiEnergy } }),
    electrons: { unit: table.electrons.unit, value: found.electrons },
    dos: {
      unit: table.dos.unit,
      value: Math.max(0, at(table.dos.value)),
      error: Math.abs(at(table.dos.error)),
      ...(table.dos.modelError && { modelError: Math.abs(at(table.dos.modelError)) }),
    },
    ...(table.spinElectrons && {
      spinElectrons: vectorAt(table.spinElectrons),
      polarisation: vectorAt(table.polarisation!),
    }),
    settings: table.settings,
    symmetry: table.symmetry,
    convergence: report.convergence,
    conventions: { ...table.conventions, indices: '[c] for the spin along c' },
    notes,
    timing: report.timing ?? table.timing,
  };
}
