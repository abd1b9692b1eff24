import { InputError, type BlochModel, type Mat3, type Quantity } from '@hall/core';
import { info } from '@hall/core/internal';
import { checkModel } from '../check-model.js';
import { opticalSlots, opticalTask, type Spectrum } from '../optical/task.js';
import { LEVEL_OPTIONS, resolveRequest, ZONE_OPTIONS } from '../request.js';
import { ascending } from '../slots.js';
import { runStudy, type Study } from '../study.js';
import { matrixOf, reshaped } from '../tensors.js';
import type { KuboOptions, Response, ZoneOptions, ZoneReport, ZoneSettings } from '../types.js';

const MAX_FREQUENCIES = 20_000;
const LEAST_BROADENING = 1e-9;
const DEFAULT_FREQUENCIES = Array.from({ length: 161 }, (_, i) => i / 20);
const LINE_SHAPES = ['lorentzian', 'gaussian'] as const;

/** In eV: how far postw90 follows the bands above the frozen window. */
const ABOVE_FROZEN = 0.6667;

/** The frequencies, up to the highest, at which symmetry is tested. */
const PROBES = 6;

export interface OpticalOptions
  extends ZoneOptions, Pick<KuboOptions, 'relative' | 'fermiError' | 'position'> {
  /** ħω in eV, in any order; by default from 0 to 8 in steps of 0.05. */
  readonly frequencies?: number | readonly number[];
  /** One level in eV; by default the model's. */
  readonly fermi?: number;
  /** In K; 0 by default. */
  readonly temperature?: number;
  /** η in eV; 0.1 by default. */
  readonly broadening?: number;
  /** `gaussian` puts exp(−x²/η²)/(√π η) for the Lorentzian of the absorptive part, as postw90 does. */
  readonly lineShape?: (typeof LINE_SHAPES)[number];
  /** In eV, absolute: transitions to bands above this are left out. By default it is postw90's, just above the frozen window. */
  readonly highestEnergy?: number;
}

/** `value[frequency][a][b]` */
export interface ComplexResponse {
  readonly real: Response<Mat3>;
  readonly imaginary: Response<Mat3>;
}

/** Plain data. σ_ab(ω) is the sum of `symmetric` and `antisymmetric`. */
export interface OpticalConductivity extends ZoneReport {
  readonly schema: 'hall/optical/1';
  /** ħω in the order given. */
  readonly frequencies: Quantity<number[]>;
  readonly symmetric: ComplexResponse;
  /** The optical Hall conductivity, behind the Kerr and Faraday effects. */
  readonly antisymmetric: ComplexResponse;
  readonly settings: ZoneSettings & {
    readonly fermi: Quantity<number>;
    readonly temperature: Quantity<number>;
    readonly broadening: Quantity<number>;
    readonly lineShape: (typeof LINE_SHAPES)[number];
    readonly highestEnergy?: Quantity<number>;
    readonly position: boolean;
  };
}

// prettier-ignore
const OPTION_NAMES = [...ZONE_OPTIONS, ...LEVEL_OPTIONS, 'frequencies', 'temperature', 'broadening', 'lineShape', 'highestEnergy', 'position'];

const highestEnergyOf = (model: BlochModel, { highestEnergy }: OpticalOptions): number =>
  highestEnergy ?? model.opticalMaximum ?? (model.frozenMaximum ?? Infinity) + ABOVE_FROZEN;

function spectrumOf(
  model: BlochModel,
  options: OpticalOptions,
  fermi: readonly number[],
): Spectrum & { frequencies: number[] } {
  const { frequencies: given = DEFAULT_FREQUENCIES, lineShape = 'lorentzian' } = options;
  const highestEnergy = highestEnergyOf(model, options);
  const frequencies = typeof given === 'number' ? [given] : Array.from(given);
  const isUsable = (energy: number) => typeof energy === 'number' && energy >= 0 && energy <= 1e4;
  if (!(frequencies.length >= 1 && frequencies.length <= MAX_FREQUENCIES && frequencies.every(isUsable))) {
    throw new InputError(
      'the frequencies are not usable',
      `Give from 1 to ${MAX_FREQUENCIES} photon energies, from 0 to 10000 eV.`,
    );
  }
  if (!LINE_SHAPES.includes(lineShape))
    throw new InputError(`there is no line shape "${lineShape}"`, `Choose ${LINE_SHAPES.join(' or ')}.`);
  if (fermi.length > 1) throw new InputError('a spectrum belongs to one Fermi level', 'Give one.');
  if (!(highestEnergy > fermi[0])) {
    throw new InputError(
      `the highest energy, ${highestEnergy} eV, is not above the Fermi level`,
      `Give an absolute energy above ${fermi[0]} eV (--highest-energy).`,
    );
  }
  return { frequencies, gaussian: lineShape === 'gaussian', highestEnergy };
}

/** The interband conductivity σ_ab(ω) for fields that go as exp(−iωt). */
export async function opticalConductivity(
  model: BlochModel,
  options: OpticalOptions = {},
): Promise<OpticalConductivity> {
  checkModel(model);
  const broadening = options.broadening ?? 0.1;
  const resolved = resolveRequest(model, { ...options, broadening }, OPTION_NAMES);
  if (broadening < LEAST_BROADENING)
    throw new InputError(
      'a spectrum needs a broadening',
      `Give --broadening in eV, from ${LEAST_BROADENING}.`,
    );
  const request = { ...resolved, responses: ['charge' as const] };
  const spectrum = spectrumOf(model, options, request.fermi);
  const slots = opticalSlots(model, request);
  const highest = spectrum.frequencies.reduce((most, frequency) => Math.max(most, frequency));
  const frequencies = Array.from({ length: PROBES }, (_, i) => (highest * (i + 1)) / PROBES);
  const unfrozen = { ...model, frozenMaximum: undefined };
  const study: Study = {
    request,
    rows: spectrum.frequencies,
    task: (plan) =>
      opticalTask({ ...spectrum, highestEnergy: highestEnergyOf(plan.model, options) }, slots, plan),
    // Where the frozen window ends the sum, the bands above it still show roughly what is missing.
    variants: highestEnergyOf(unfrozen, options) > spectrum.highestEnergy ? [unfrozen] : [],
    probe: (blurred) =>
      opticalTask({ gaussian: false, highestEnergy: Infinity }, slots, {
        ...blurred,
        request: { ...blurred.request, fermi: request.fermi },
        rows: ascending(frequencies),
      }),
    concerns: ['charge'],
    conventions: {
      indices: '[frequency][a][b]: a current, b field',
      sign: 'j_a = σ_ab(ω) E_b for electrons of charge −e and fields that go as exp(−iωt)',
    },
    resolution: broadening / (spectrum.gaussian ? 2 : 1),
    notes: [
      info(
        'interband-only',
        `There is no Drude term, and only transitions between the bands of the model count${spectrum.highestEnergy < Infinity ? `, up to ${Number(spectrum.highestEnergy.toFixed(4))} eV` : ''}.`,
      ),
    ],
  };
  const { read, report, settings } = await runStudy(model, study, options);
  const [evenReal, evenImaginary, real, imaginary] = slots.map((slot) => reshaped(read(slot), matrixOf));
  return {
    schema: 'hall/optical/1',
    frequencies: { unit: 'eV', value: [...spectrum.frequencies] },
    symmetric: { real: evenReal, imaginary: evenImaginary },
    antisymmetric: { real, imaginary },
    settings: {
      ...settings,
      fermi: { unit: 'eV', value: request.fermi[0] },
      temperature: { unit: 'K', value: request.temperature },
      broadening: { unit: 'eV', value: broadening },
      lineShape: spectrum.gaussian ? 'gaussian' : 'lorentzian',
      ...(spectrum.highestEnergy < Infinity && {
        highestEnergy: { unit: 'eV', value: spectrum.highestEnergy },
      }),
      position: request.position,
    },
    ...report,
  };
}
