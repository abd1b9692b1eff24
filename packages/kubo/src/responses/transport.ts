// The dissipative part of Eq. 48 at a constant Γ = ħ/τ, beside its Hall part:
// σ_ab = (e²/ħ) (g/NV) Σ_knm [(f_n − f_m)/(E_m − E_n)] Γ Re(v^a_nm v^b_mn) / ((E_n − E_m)² + Γ²),
// with −∂f/∂E for the bracket within a degenerate group. With −{v_a, O_c}/2 for v_a it is the time-odd σ^c_ab.
import { BOLTZMANN, InputError, type BlochModel, type Mat3, type Quantity } from '@hall/core';
import { checkModel } from '../check-model.js';
import { KUBO_OPTIONS, kuboSettings, resolveRequest, warmTemperature, type Request } from '../request.js';
import { sheetNormal } from '../sheet.js';
import { hallSlot, thermal, type BandSlot } from '../slots.js';
import { runStudy, type Study } from '../study.js';
import { bandTask } from '../task.js';
import { derived, matrixOf, reshaped, responseTensors } from '../tensors.js';
import type { HallTensors, KuboOptions, KuboSettings, Response, ResponseName, ZoneReport } from '../types.js';
import { HALL_CONVENTIONS } from './conductivity.js';
import { hallAngle, resistivity } from './ratios.js';

/** In eV. Below it the cancellation between nearly degenerate bands costs digits. */
const LEAST_BROADENING = 1e-6;

export interface TransportOptions extends Omit<KuboOptions, 'spinCurrent' | 'orbitalCurrent'> {
  /** Γ = ħ/τ in eV. It has no default, since the conductivity of a metal is nearly proportional to 1/Γ. */
  readonly broadening: number;
  /** In K, above 0; 300 by default. */
  readonly temperature?: number;
  /** False leaves the dissipative terms between bands out, which gives Boltzmann's result. */
  readonly interband?: boolean;
  /** False leaves the Hall tensors out, and with them the Hall angles. */
  readonly hall?: boolean;
}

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

function dissipativeSlot(
  model: BlochModel,
  request: Request,
  response: ResponseName,
  interband: boolean,
): BandSlot {
  const isCharge = response === 'charge';
  const { temperature } = request;
  return {
    ...hallSlot(model, request, response),
    name: isCharge ? 'longitudinal' : `timeOdd.${response}`,
    timeReversal: isCharge ? 1 : -1,
    antisymmetric: false,
    terms: [
      { weighting: thermal('fermi slope', temperature), denominator: 'intraband' },
      ...(interband ? [{ weighting: thermal('fermi', temperature), denominator: 'interband' } as const] : []),
    ],
  };
}

const OPTION_NAMES = [...KUBO_OPTIONS.filter((name) => !name.endsWith('Current')), 'interband', 'hall'];

/** The longitudinal and time-odd conductivities at constant broadening, with Hall angles and resistivities. */
export async function transportCoefficients(
  model: BlochModel,
  options: TransportOptions,
): Promise<Transport> {
  checkModel(model);
  const { broadening, temperature = 300, interband = true, hall = true } = options ?? {};
  if (!(broadening >= LEAST_BROADENING)) {
    throw new InputError(
      'a finite conductivity needs a broadening Γ = ħ/τ',
      `Give --broadening in eV, from ${LEAST_BROADENING}. 0.025 is τ = 26 fs; choose it to match the measured resistivity.`,
    );
  }
  const asked = resolveRequest(
    model,
    { ...options, temperature: warmTemperature(temperature) },
    OPTION_NAMES,
  );
  const request = { ...asked, responses: [...new Set(['charge', ...asked.responses] as const)] };
  const dissipativeSlots = (settings: Request) =>
    request.responses.map((response) => dissipativeSlot(model, settings, response, interband));
  const [longitudinalSlot, ...oddSlots] = dissipativeSlots(request);
  const hallSlots = (hall ? request.responses : []).map((response) => ({
    ...hallSlot(model, request, response),
    name: `hall.${response}`,
  }));
  const slots = [...hallSlots, longitudinalSlot, ...oddSlots];
  const study: Study = {
    request,
    task: (plan) => bandTask(slots, { ...plan, kramers: false }),
    probe: (blurred) => bandTask(dissipativeSlots(blurred.request), blurred),
    concerns: options.responses && request.responses,
    conventions: {
      indices: '[level][a][b], or [level][c][a][b]: a current, b field, c polarisation',
      sign: `${HALL_CONVENTIONS.sign}; Γ = ħ/τ`,
    },
    resolution: BOLTZMANN * temperature,
  };
  const { read, report, settings } = await runStudy(model, study, options);
  const longitudinal = read(longitudinalSlot);
  return {
    schema: 'hall/transport/1',
    fermi: request.fermi,
    longitudinal: reshaped(longitudinal, matrixOf),
    timeOdd: responseTensors(oddSlots, read),
    ...(hall && {
      hall: responseTensors(hallSlots, read),
      hallAngle: responseTensors(hallSlots, (slot) =>
        derived([read(slot), longitudinal], ([own, along]) => hallAngle(own, along)),
      ),
    }),
    resistivity: derived([longitudinal, ...hallSlots.slice(0, 1).map(read)], (parts) =>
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
