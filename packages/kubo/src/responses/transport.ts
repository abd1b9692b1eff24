// The dissipative part of [Go] Eq. 48 at a constant Γ = ħ/τ, beside its Hall part:
// σ_ab = (e²/ħ) (g/NV) Σ_knm [(f_n − f_m)/(E_m − E_n)] Γ Re(v^a_nm v^b_mn) / ((E_n − E_m)² + Γ²),
// with −∂f/∂E for the bracket within a degenerate group. With −{v_a, O_c}/2 for v_a it is the time-odd σ^c_ab.
import { type BlochModel, BOLTZMANN, type Mat3, type Quantity } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { runCalculation } from '../calculation.js';
import { type ResponseName, TRANSPORT_OPTIONS, type TransportOptions } from '../options.js';
import { type BandOutput, hallOutput, thermal } from '../outputs.js';
import type { Calculation } from '../plan.js';
import { kuboSettings, type Request, resolveRequest } from '../request.js';
import { sheetNormal } from '../sheet.js';
import { bandTask } from '../task.js';
import { derived, matrixOf, reshaped, responseTensors } from '../tensors.js';
import type { HallTensors, KuboSettings, Response, ZoneReport } from '../types.js';
import { HALL_CONVENTIONS } from './conductivity.js';
import { atCount } from './fixed-count.js';
import { hallAngle, resistivity } from './ratios.js';

/** Plain data, in which NaN, or null in JSON, is a ratio that does not exist. */
export interface Transport extends ZoneReport {
  readonly schema: 'hall/transport/1';
  /** In eV, in the order given. */
  readonly fermi: number[];
  /** The symmetric part of the charge conductivity, `value[level][a][b]`. */
  readonly longitudinal: Response<Mat3>;
  readonly timeOdd: Omit<HallTensors, 'charge'>;
  /** What `hallConductivity` gives. */
  readonly hall?: HallTensors;
  /** σ^Hall_ab / σ_bb, and (2e/ħ) σ^c_ab / σ_bb. */
  readonly hallAngle?: HallTensors;
  /** The inverse of the whole charge conductivity, within the plane for a sheet. */
  readonly resistivity: Response<Mat3>;
  readonly settings: KuboSettings & { readonly temperature: Quantity<number>; readonly interband: boolean };
}

function dissipativeOutput(
  model: BlochModel,
  request: Request,
  response: ResponseName,
  interband: boolean,
): BandOutput {
  const isCharge = response === 'charge';
  const { temperature } = request;
  return {
    ...hallOutput(model, request, response),
    name: isCharge ? 'longitudinal' : `timeOdd.${response}`,
    timeReversal: isCharge ? 1 : -1,
    antisymmetric: false,
    terms: [
      { weighting: thermal('fermi slope', temperature), denominator: 'intraband' },
      ...(interband ? [{ weighting: thermal('fermi', temperature), denominator: 'interband' } as const] : []),
    ],
  };
}

async function atLevels(model: BlochModel, options: z.output<typeof TRANSPORT_OPTIONS>): Promise<Transport> {
  const { temperature, interband, hall } = options;
  const asked = resolveRequest(model, options);
  const request = { ...asked, responses: [...new Set(['charge', ...asked.responses] as const)] };
  const dissipativeOutputs = (settings: Request) =>
    request.responses.map((response) => dissipativeOutput(model, settings, response, interband));
  const [longitudinalOutput, ...oddOutputs] = dissipativeOutputs(request);
  const hallOutputs = (hall ? request.responses : []).map((response) => ({
    ...hallOutput(model, request, response),
    name: `hall.${response}`,
  }));
  const outputs = [...hallOutputs, longitudinalOutput, ...oddOutputs];
  const calculation: Calculation = {
    request,
    task: (plan) => bandTask(outputs, { ...plan, kramers: false }),
    probe: (blurred) => bandTask(dissipativeOutputs(blurred.request), blurred),
    concerns: options.responses && request.responses,
    conventions: {
      indices: '[level][a][b], or [level][c][a][b]: a current, b field, c polarisation',
      sign: `${HALL_CONVENTIONS.sign}; Γ = ħ/τ`,
    },
    resolution: BOLTZMANN * temperature,
  };
  const { read, report, settings } = await runCalculation(model, calculation, options);
  const longitudinal = read(longitudinalOutput);
  return {
    schema: 'hall/transport/1',
    fermi: request.fermi,
    longitudinal: reshaped(longitudinal, matrixOf),
    timeOdd: responseTensors(oddOutputs, read),
    ...(hall && {
      hall: responseTensors(hallOutputs, read),
      hallAngle: responseTensors(hallOutputs, (output) =>
        derived([read(output), longitudinal], ([own, along]) => hallAngle(own, along)),
      ),
    }),
    resistivity: derived([longitudinal, ...hallOutputs.slice(0, 1).map(read)], (parts) =>
      resistivity(parts, sheetNormal(model, request)),
    ),
    settings: {
      ...settings,
      ...kuboSettings(request),
      temperature: { unit: 'K', value: temperature },
      interband,
    },
    ...report,
  };
}

/** The longitudinal and time-odd conductivities at constant broadening, with Hall angles and resistivities. */
export const transportCoefficients = async (
  model: BlochModel,
  options: TransportOptions,
): Promise<Transport> => atCount(model, parseOptions(TRANSPORT_OPTIONS, options), atLevels);
