// The options of the responses.
import { option, TASK_CONTROL } from '@hall/core/options';
import { MAX_MESH, ZONE_SUM_OPTIONS } from '@hall/zone';
import { z } from 'zod';

const RESPONSES = ['charge', 'spin', 'orbital'] as const;

export type ResponseName = (typeof RESPONSES)[number];

const MOST_LEVELS = 20_000;

/** For a response that comes from the states within k_B T of the Fermi level. */
const WARM = { min: 0.01, max: 1e6, unit: 'K' };

/** What every sum over the zone takes. */
export const ZONE_OPTIONS = z.strictObject({
  mesh: option.mesh('the Γ-centred k-mesh; with `tolerance`, where refinement starts', { max: MAX_MESH }),
  tolerance: ZONE_SUM_OPTIONS.shape.tolerance.describe(
    'refine to this relative error (default without `mesh`: 0.01)',
  ),
  maxPoints: ZONE_SUM_OPTIONS.shape.maxPoints,
  symmetry: option.flag('use the symmetry that the model proves to have', true),
  symmetryTolerance: option.number('the violation up to which an operation is used (default: 0.0005)', {
    min: 0,
    max: 1,
  }),
  degeneracy: option.number('bands closer than this are degenerate (default: 0.0001)', {
    min: 0,
    max: 1,
    unit: 'eV',
  }),
  sheet: option.flag('give the conductance of one layer of a slab, as for a two-dimensional model'),
  runner: ZONE_SUM_OPTIONS.shape.runner,
  ...TASK_CONTROL,
});

const COUNT = {
  electrons: option.number("set the Fermi level by the electrons per cell in the model's bands"),
  doping: option.number('set it by the electrons added per cell; negative for holes'),
};

const LEVELS = {
  fermi: option.numbers("the Fermi levels, in any order (default: the model's)", { unit: 'eV' }, MOST_LEVELS),
  relative: option.flag("count `fermi` from the model's Fermi level, or from that of the count"),
  fermiError: option.of<number>(
    "the error of the levels, as fermiLevel gives it, whose effect enters each response's error",
    'a number from 0 to 10000 eV',
    z.number().min(0).max(1e4),
  ),
  ...COUNT,
};

export const ONE_LEVEL = option.number("the Fermi level (default: the model's)", { unit: 'eV' });

export const CONDUCTIVITY_OPTIONS = ZONE_OPTIONS.extend({
  ...LEVELS,
  temperature: option
    .number('the temperature of the Fermi function', { min: 0, max: 1e6, unit: 'K' })
    .default(0),
  broadening: option
    .number('Γ in the denominators (E_n − E_m)² + Γ²', { min: 0, max: 100, unit: 'eV' })
    .default(0),
  responses: option.names('any of charge,spin,orbital (default: all that the model can give)', RESPONSES),
  position: option.flag('include the anomalous position in the velocity', true),
  comparePosition: option.flag('give the results both with and without the anomalous position'),
  spinCurrent: option
    .choice("{v, S}/2 of the model's matrices, or the current of Qiao et al. from a checkpoint", [
      'anticommutator',
      'qiao',
    ])
    .default('anticommutator'),
  orbitalCurrent: option
    .choice('among the Wannier functions, as Go et al. define it, or over all states, from hall run', [
      'wannier',
      'complete',
    ])
    .default('wannier'),
});

export const THERMOELECTRIC_OPTIONS = CONDUCTIVITY_OPTIONS.omit({ comparePosition: true }).extend({
  temperature: option.numbers('the temperatures', WARM, 100).default(300),
});

export const TRANSPORT_OPTIONS = THERMOELECTRIC_OPTIONS.omit({
  spinCurrent: true,
  orbitalCurrent: true,
}).extend({
  temperature: option.number('the temperature of the Fermi function', WARM).default(300),
  // Below the least, the cancellation between nearly degenerate bands costs digits.
  broadening: option
    .number('Γ = ħ/τ in eV, chosen to match the measured resistivity; 0.025 is τ = 26 fs', {
      min: 1e-6,
      max: 100,
      unit: 'eV',
    })
    .nonoptional(),
  interband: option.flag("include dissipation between bands, which Boltzmann's result lacks").default(true),
  hall: option.flag('give the Hall tensors and angles').default(true),
});

export const OPTICAL_OPTIONS = ZONE_OPTIONS.extend({
  frequencies: option.numbers(
    'ħω (default: from 0 to 8 in steps of 0.05)',
    { min: 0, max: 1e4, unit: 'eV' },
    MOST_LEVELS,
  ),
  ...LEVELS,
  // The `fermi` of another result is a list.
  fermi: option
    .of<number>(
      ONE_LEVEL.description!,
      'a number in eV',
      z.union([z.number(), z.tuple([z.number()]).transform(([level]) => level)]),
    )
    .meta({ form: 'number', unit: 'eV' }),
  temperature: CONDUCTIVITY_OPTIONS.shape.temperature,
  broadening: option.number('η', { min: 1e-9, max: 100, unit: 'eV' }).default(0.1),
  lineShape: option
    .choice("that of absorption; postw90's is the Gaussian", ['lorentzian', 'gaussian'])
    .default('lorentzian'),
  highestEnergy: option.number(
    "leave out bands above this absolute energy (default: postw90's, just above the frozen window)",
    { max: Infinity, unit: 'eV' },
  ),
  position: CONDUCTIVITY_OPTIONS.shape.position,
});

export const DENSITY_OPTIONS = ZONE_OPTIONS.extend({
  ...LEVELS,
  smearing: option.number('the width w of the Gaussian exp(−x²/w²) (default: 0.05)', {
    min: 1e-6,
    max: 100,
    unit: 'eV',
  }),
  temperature: option.number('smear with the Fermi function instead', WARM),
});

export const FERMI_LEVEL_OPTIONS = ZONE_OPTIONS.extend({
  ...COUNT,
  smearing: DENSITY_OPTIONS.shape.smearing,
  temperature: option.number('smear with the Fermi function instead; 0 for the level without smearing', {
    ...WARM,
    min: 0,
  }),
});

export type ZoneOptions = z.input<typeof ZONE_OPTIONS>;
export type ConductivityOptions = z.input<typeof CONDUCTIVITY_OPTIONS>;
export type ThermoelectricOptions = z.input<typeof THERMOELECTRIC_OPTIONS>;
export type TransportOptions = z.input<typeof TRANSPORT_OPTIONS>;
export type OpticalOptions = z.input<typeof OPTICAL_OPTIONS>;
export type DensityOptions = z.input<typeof DENSITY_OPTIONS>;
export type FermiLevelOptions = z.input<typeof FERMI_LEVEL_OPTIONS>;
export type SmearingOptions = Pick<DensityOptions, 'smearing' | 'temperature'>;
export type SpinCurrent = NonNullable<ConductivityOptions['spinCurrent']>;
export type OrbitalCurrent = NonNullable<ConductivityOptions['orbitalCurrent']>;
