// N(ε) = (g/N) Σ_kn δ(E_nk − ε), its integral, and both with ⟨σ⟩. Their ratio is the spin polarisation, Eq. 36 of
// the paper on skyrmions: P(ε) = Σ_kn ⟨σ⟩ δ(E_nk − ε) / Σ_kn δ(E_nk − ε).
import { InputError, vec3, type BlochModel, type Quantity, type Vec3 } from '@hall/core';
import { checkNames } from '@hall/core/internal';
import type { Weighting } from '@hall/linalg/internal';
import { checkModel } from '../check-model.js';
import { LEVEL_OPTIONS, resolveRequest, warmTemperature, ZONE_OPTIONS } from '../request.js';
import { thermal, type BandSlot } from '../slots.js';
import { runStudy, type Study } from '../study.js';
import { bandTask } from '../task.js';
import { derived, reshaped } from '../tensors.js';
import type { LevelOptions, Response, ZoneOptions, ZoneReport, ZoneSettings } from '../types.js';

const DEFAULT_SMEARING = 0.05;

/** In states per eV and orbital: the size to which a tolerance refers at least, and what counts as no states. */
const [SMALLEST_DENSITY, NO_STATES] = [0.01, 1e-9];

export interface SmearingOptions {
  /** The width w in eV of the Gaussian exp(−(E − ε)²/w²); 0.05 by default. */
  readonly smearing?: number;
  /** In K: smears with the Fermi function instead. */
  readonly temperature?: number;
}

export interface DensityOptions extends ZoneOptions, LevelOptions, SmearingOptions {}

export interface DensitySettings extends ZoneSettings {
  /** One of these two is present. */
  readonly smearing?: Quantity<number>;
  readonly temperature?: Quantity<number>;
}

/** Plain data, for one cell with both spins. The last three need a model with spin. */
export interface DensityOfStates extends ZoneReport {
  readonly schema: 'hall/dos/1';
  /** In eV, in the order given. */
  readonly fermi: number[];
  readonly dos: Response<number>;
  /** Those below each level. */
  readonly electrons: Response<number>;
  /** `value[level][c]`: the density of spin up along c, less that of spin down. */
  readonly spinDos?: Response<Vec3>;
  /** The same for the electrons below each level. The spin moment is −μB times this. */
  readonly spinElectrons?: Response<Vec3>;
  /** `spinDos` over `dos`. NaN, or null in JSON, where there are no states. */
  readonly polarisation?: Response<Vec3>;
  readonly settings: DensitySettings;
}

/** The smoothed step and its slope. */
export function smearingOf({ smearing, temperature }: SmearingOptions): [Weighting, Weighting] {
  if (temperature !== undefined) {
    if (smearing !== undefined)
      throw new InputError('both a smearing and a temperature were given', 'Give one of them.');
    return [thermal('fermi', warmTemperature(temperature)), thermal('fermi slope', temperature)];
  }
  const width = smearing ?? DEFAULT_SMEARING;
  if (!(typeof width === 'number' && width >= 1e-6 && width <= 100))
    throw new InputError(
      `the smearing cannot be ${width} eV`,
      'Give a number from 1e-6 to 100 (--smearing).',
    );
  return [
    { shape: 'gaussian step', width },
    { shape: 'gaussian', width },
  ];
}

function polarisation(spin: Response<number[]>, all: Response<number[]>, least: number): Response<number[]> {
  const ratios = (of: (level: number, c: number) => number) =>
    all.value.map(([density], level) =>
      [0, 1, 2].map((c) => (density > least ? of(level, c) / density : NaN)),
    );
  return {
    unit: '1',
    value: ratios((level, c) => spin.value[level][c]),
    error: ratios((level, c) =>
      Math.hypot(spin.error[level][c], (all.error[level][0] * spin.value[level][c]) / all.value[level][0]),
    ),
  };
}

export const DENSITY_OPTIONS = [...ZONE_OPTIONS, 'smearing', 'temperature'];

/** The density of states, the electron count and the spin polarisation at every level of `fermi`. */
export async function densityOfStates(
  model: BlochModel,
  options: DensityOptions = {},
): Promise<DensityOfStates> {
  checkModel(model);
  const [step, slope] = smearingOf(options);
  const names = [...DENSITY_OPTIONS, ...LEVEL_OPTIONS];
  checkNames(options, names);
  const resolved = resolveRequest(model, { ...options, position: false }, [...names, 'position']);
  const request = { ...resolved, responses: [] };
  const orbitals = model.centres.length;
  const slot = (name: string, ofSpin: boolean, weighting: Weighting): BandSlot => ({
    name,
    unit: weighting === step ? 'electrons/cell' : 'states/(eV cell)',
    factor: ofSpin ? 2 : model.spinDegeneracy,
    floor: SMALLEST_DENSITY * orbitals,
    rank: ofSpin ? 1 : 0,
    inversion: 1,
    timeReversal: ofSpin ? -1 : 1,
    observable: ofSpin ? 'spin density' : 'count',
    withPosition: false,
    terms: [{ weighting }],
  });
  const slots = [
    slot('dos', false, slope),
    slot('spinDos', true, slope),
    slot('electrons', false, step),
    slot('spinElectrons', true, step),
  ];
  const study: Study = {
    request,
    task: (plan) => bandTask(slots, { ...plan, kramers: false }),
    concerns: ['spin'],
    conventions: { indices: '[level], or [level][c] for the spin along c', sign: 'spin up counts as +1' },
    resolution: step.width / (step.shape === 'fermi' ? 1 : 2),
  };
  const { read, report, settings } = await runStudy(model, study, options);
  const [dos, spinDos, electrons, spinElectrons] = slots.map(read);
  const vectors = (flat: Response<number[]>) => reshaped(flat, (values) => vec3((c) => values[c]));
  return {
    schema: 'hall/dos/1',
    fermi: request.fermi,
    dos: reshaped(dos, ([value]) => value),
    electrons: reshaped(electrons, ([value]) => value),
    ...(model.spin && {
      spinDos: vectors(spinDos),
      spinElectrons: vectors(spinElectrons),
      polarisation: vectors(
        derived([spinDos, dos], ([spin, all]) => polarisation(spin, all, NO_STATES * orbitals)),
      ),
    }),
    settings: {
      ...settings,
      ...(step.shape === 'fermi'
        ? { temperature: { unit: 'K', value: request.temperature } }
        : { smearing: { unit: 'eV', value: step.width } }),
    },
    ...report,
  };
}
