// The Hall currents that a temperature gradient drives. With x = (ε − μ)/k_B T and σ(ε) the Hall tensor at T = 0,
// α = −(k_B/e) ∫ dx x (−f′) σ(ε) and κ = (k_B/e)² T ∫ dx x² (−f′) σ(ε). Each band's integral is done exactly.
import { BOLTZMANN, InputError, type BlochModel, type Mat3, type Quantity } from '@hall/core';
import { checkModel } from '../check-model.js';
import { KUBO_OPTIONS, kuboSettings, resolveRequest, warmTemperature, type Request } from '../request.js';
import { hallSlot, thermal, type BandSlot } from '../slots.js';
import { runStudy, type Study } from '../study.js';
import { bandTask } from '../task.js';
import { matricesOf, matrixOf, reshaped, stacked } from '../tensors.js';
import type { KuboOptions, KuboSettings, Response, ResponseName, ZoneReport } from '../types.js';

const MAX_TEMPERATURES = 100;
const CM_PER_M = 100;
const LORENZ = Math.PI ** 2 / 3;

/** A Nernst coefficient is a derivative of σ, and smaller by about this in units of k_B/e. */
const NERNST_SIZE = 0.1;

export interface ThermoelectricOptions extends KuboOptions {
  /** In K, above 0; 300 by default. */
  readonly temperature?: number | readonly number[];
}

/** Plain data: `JSON.stringify` gives the document that `hall thermoelectric --json` prints. */
export interface ThermoelectricHall extends ZoneReport {
  readonly schema: 'hall/thermoelectric/1';
  /** In eV, in the order given. */
  readonly fermi: number[];
  /** `[temperature][level]`, where the levels move with the temperature. `fermi` then holds those of the first. */
  readonly fermiByTemperature?: number[][];
  readonly temperature: Quantity<number[]>;
  /** α in j_a = α_ab (−∂_b T), as `value[temperature][level][a][b]` or `value[temperature][level][c][a][b]`. */
  readonly nernst: {
    readonly charge?: Response<Mat3[]>;
    readonly spin?: Response<(readonly [Mat3, Mat3, Mat3])[]>;
    readonly orbital?: Response<(readonly [Mat3, Mat3, Mat3])[]>;
  };
  /** The heat current of the electrons for −∂_b T at zero field, as `value[temperature][level][a][b]`. */
  readonly thermalHall?: Response<Mat3[]>;
  readonly settings: KuboSettings;
}

function nernstSlot(model: BlochModel, request: Request, response: ResponseName, index: number): BandSlot {
  const hall = hallSlot(model, request, response);
  const isBulk = request.normalAxis === undefined;
  return {
    ...hall,
    name: `nernst.${response}[${index}]`,
    unit: `${response === 'charge' ? '' : '(ħ/e) '}${isBulk ? 'A/(m K)' : 'e k_B/h'}`,
    factor: -hall.factor * (isBulk ? BOLTZMANN * CM_PER_M : 1),
    floor: NERNST_SIZE * hall.floor,
    terms: [{ weighting: thermal('entropy', request.temperature), denominator: 'hall' }],
  };
}

function heatSlot(model: BlochModel, request: Request, index: number): BandSlot {
  const hall = hallSlot(model, request, 'charge');
  const isBulk = request.normalAxis === undefined;
  return {
    ...hall,
    name: `thermalHall[${index}]`,
    unit: isBulk ? 'W/(m K)' : 'π² k_B² T/3h',
    factor: hall.factor * (isBulk ? BOLTZMANN ** 2 * request.temperature * CM_PER_M : 1 / LORENZ),
    floor: LORENZ * hall.floor,
    terms: [{ weighting: thermal('heat', request.temperature), denominator: 'hall' }],
  };
}

/** The anomalous, spin and orbital Nernst coefficients and the electronic thermal Hall conductivity. */
export async function thermoelectricHall(
  model: BlochModel,
  options: ThermoelectricOptions = {},
): Promise<ThermoelectricHall> {
  checkModel(model);
  const temperatures = [options.temperature ?? 300].flat().map(warmTemperature);
  if (temperatures.length === 0 || temperatures.length > MAX_TEMPERATURES) {
    throw new InputError(
      `there are ${temperatures.length} temperatures`,
      `Give from 1 to ${MAX_TEMPERATURES}.`,
    );
  }
  const request = resolveRequest(model, { ...options, temperature: Math.max(...temperatures) }, KUBO_OPTIONS);
  const { responses } = request;
  const table = temperatures.map((temperature, index) => [
    ...responses.map((response) => nernstSlot(model, { ...request, temperature }, response, index)),
    ...(responses.includes('charge') ? [heatSlot(model, { ...request, temperature }, index)] : []),
  ]);
  const study: Study = {
    request,
    task: (plan) => bandTask(table.flat(), plan),
    concerns: options.responses,
    conventions: {
      indices:
        '[temperature][level][a][b], or [temperature][level][c][a][b]: a current, b gradient, c polarisation',
      sign: 'j_a = σ_ab E_b + α_ab (−∂_b T), and the heat current is κ_ab (−∂_b T) at E = 0; the Fermi level does not move with T; spin and orbital currents are in ħ/e with e > 0',
    },
    resolution: BOLTZMANN * Math.min(...temperatures),
  };
  const { read, report, settings } = await runStudy(model, study, options);

  function sweep<Tensor>(column: number, shape: (flat: number[]) => Tensor): Response<Tensor[]> {
    const all = table.map((slots) => reshaped(read(slots[column]), shape));
    return stacked(all);
  }
  return {
    schema: 'hall/thermoelectric/1',
    fermi: request.fermi,
    temperature: { unit: 'K', value: temperatures },
    nernst: Object.fromEntries(
      responses.map((name, column) => [
        name,
        sweep<unknown>(column, name === 'charge' ? matrixOf : matricesOf),
      ]),
    ),
    ...(responses.includes('charge') && { thermalHall: sweep(responses.length, matrixOf) }),
    settings: { ...settings, ...kuboSettings(request) },
    ...report,
  };
}
