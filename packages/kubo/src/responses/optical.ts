import { type BlochModel, info, InputError, type Mat3, type Quantity } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { runCalculation } from '../calculation.js';
import { type LineShape, opticalOutputs, opticalTask } from '../optical/task.js';
import { OPTICAL_OPTIONS, type OpticalOptions } from '../options.js';
import { ascending } from '../outputs.js';
import type { Calculation } from '../plan.js';
import { resolveRequest } from '../request.js';
import { matrixOf, reshaped } from '../tensors.js';
import type { Response, ZoneReport, ZoneSettings } from '../types.js';
import { atCount } from './fixed-count.js';

const DEFAULT_FREQUENCIES = Array.from({ length: 161 }, (_, i) => i / 20);

/** In eV: how far postw90 follows the bands above the frozen window. */
const ABOVE_FROZEN = 0.6667;

/** The frequencies, up to the highest, at which symmetry is tested. */
const PROBES = 6;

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
    readonly lineShape: NonNullable<OpticalOptions['lineShape']>;
    readonly highestEnergy?: Quantity<number>;
    readonly position: boolean;
  };
}

const highestEnergyOf = (model: BlochModel, { highestEnergy }: OpticalOptions): number =>
  highestEnergy ?? model.opticalMaximum ?? (model.frozenMaximum ?? Infinity) + ABOVE_FROZEN;

function spectrumOf(
  model: BlochModel,
  options: OpticalOptions,
  fermi: readonly number[],
): LineShape & { frequencies: number[] } {
  const { frequencies: given = DEFAULT_FREQUENCIES, lineShape } = options;
  const highestEnergy = highestEnergyOf(model, options);
  if (!(highestEnergy > fermi[0])) {
    throw new InputError(
      `the highest energy, ${highestEnergy} eV, is not above the Fermi level`,
      `Give an absolute energy above ${fermi[0]} eV (\`highestEnergy\`).`,
    );
  }
  return { frequencies: [given].flat(), gaussian: lineShape === 'gaussian', highestEnergy };
}

async function atLevel(
  model: BlochModel,
  options: z.output<typeof OPTICAL_OPTIONS>,
): Promise<OpticalConductivity> {
  const { broadening } = options;
  const request = { ...resolveRequest(model, options), responses: ['charge' as const] };
  const spectrum = spectrumOf(model, options, request.fermi);
  const outputs = opticalOutputs(model, request);
  const highest = spectrum.frequencies.reduce((most, frequency) => Math.max(most, frequency));
  const frequencies = Array.from({ length: PROBES }, (_, i) => (highest * (i + 1)) / PROBES);
  const unfrozen = { ...model, frozenMaximum: undefined };
  const calculation: Calculation = {
    request,
    rows: spectrum.frequencies,
    task: (plan) =>
      opticalTask({ ...spectrum, highestEnergy: highestEnergyOf(plan.model, options) }, outputs, plan),
    // Where the frozen window ends the sum, the bands above it still show roughly what is missing.
    variants: highestEnergyOf(unfrozen, options) > spectrum.highestEnergy ? [unfrozen] : [],
    probe: (blurred) =>
      opticalTask({ gaussian: false, highestEnergy: Infinity }, outputs, {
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
  const { read, report, settings } = await runCalculation(model, calculation, options);
  const [evenReal, evenImaginary, real, imaginary] = outputs.map((output) =>
    reshaped(read(output), matrixOf),
  );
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

/** The interband conductivity σ_ab(ω) for fields that go as exp(−iωt). */
export const opticalConductivity = async (
  model: BlochModel,
  options?: OpticalOptions,
): Promise<OpticalConductivity> => atCount(model, parseOptions(OPTICAL_OPTIONS, options), atLevel);
