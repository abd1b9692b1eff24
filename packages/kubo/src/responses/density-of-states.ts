// N(ε) = (g/N) Σ_kn δ(E_nk − ε), its integral, and both with ⟨σ⟩. Their ratio is the spin polarisation, [Chen] Eq. 36:
// P(ε) = Σ_kn ⟨σ⟩ δ(E_nk − ε) / Σ_kn δ(E_nk − ε).
import { type BlochModel, InputError, type Quantity, vec3, type Vec3 } from '@hall/core';
import { z } from 'zod';
import { runCalculation } from '../calculation.js';
import { DENSITY_OPTIONS, type SmearingOptions } from '../options.js';
import { type BandOutput, thermal } from '../outputs.js';
import type { Calculation } from '../plan.js';
import { resolveRequest } from '../request.js';
import { bandTask } from '../task.js';
import { derived, reshaped } from '../tensors.js';
import type { Response, ZoneReport, ZoneSettings } from '../types.js';
import type { Weighting } from '../weighting.js';

const DEFAULT_SMEARING = 0.05;

/** In states per eV and orbital: the size to which a tolerance refers at least, and what counts as no states. */
const [SMALLEST_DENSITY, NO_STATES] = [0.01, 1e-9];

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
    return [thermal('fermi', temperature), thermal('fermi slope', temperature)];
  }
  const width = smearing ?? DEFAULT_SMEARING;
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

export async function densityAtLevels(
  model: BlochModel,
  options: z.output<typeof DENSITY_OPTIONS>,
): Promise<DensityOfStates> {
  const [step, slope] = smearingOf(options);
  const request = { ...resolveRequest(model, { ...options, position: false }), responses: [] };
  const orbitals = model.centres.length;
  const output = (name: string, ofSpin: boolean, weighting: Weighting): BandOutput => ({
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
  const outputs = [
    output('dos', false, slope),
    output('spinDos', true, slope),
    output('electrons', false, step),
    output('spinElectrons', true, step),
  ];
  const calculation: Calculation = {
    request,
    task: (plan) => bandTask(outputs, { ...plan, kramers: false }),
    concerns: ['spin'],
    conventions: { indices: '[level], or [level][c] for the spin along c', sign: 'spin up counts as +1' },
    resolution: step.width / (step.shape === 'fermi' ? 1 : 2),
  };
  const { read, report, settings } = await runCalculation(model, calculation, options);
  const [dos, spinDos, electrons, spinElectrons] = outputs.map(read);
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
