// The Hall currents that a temperature gradient drives. With x = (ε − μ)/k_B T and σ(ε) the Hall tensor at T = 0,
// α = −(k_B/e) ∫ dx x (−f′) σ(ε) and κ = (k_B/e)² T ∫ dx x² (−f′) σ(ε). Each band's integral is done exactly.
import { type BlochModel, BOLTZMANN } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { runCalculation } from '../calculation.js';
import { checkModel } from '../check-model.js';
import { type ResponseName, THERMOELECTRIC_OPTIONS, type ThermoelectricOptions } from '../options.js';
import { type BandOutput, hallOutput, thermal } from '../outputs.js';
import type { Calculation } from '../plan.js';
import { kuboSettings, type Request, resolveRequest } from '../request.js';
import { bandTask } from '../task.js';
import { matricesOf, matrixOf, reshaped, stacked } from '../tensors.js';
import type { Response } from '../types.js';
import { atCount, hasCount } from './fixed-count.js';
import { joinTemperatures, type ThermoelectricHall } from './temperature-sweep.js';

const CM_PER_M = 100;
const LORENZ = Math.PI ** 2 / 3;

/** A Nernst coefficient is a derivative of σ, and smaller by about this in units of k_B/e. */
const NERNST_SIZE = 0.1;

function nernstOutput(
  model: BlochModel,
  request: Request,
  response: ResponseName,
  index: number,
): BandOutput {
  const hall = hallOutput(model, request, response);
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

function heatOutput(model: BlochModel, request: Request, index: number): BandOutput {
  const hall = hallOutput(model, request, 'charge');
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

async function atLevels(
  model: BlochModel,
  options: z.output<typeof THERMOELECTRIC_OPTIONS>,
): Promise<ThermoelectricHall> {
  const temperatures = [options.temperature].flat();
  const request = resolveRequest(model, { ...options, temperature: Math.max(...temperatures) });
  const { responses } = request;
  const table = temperatures.map((temperature, index) => [
    ...responses.map((response) => nernstOutput(model, { ...request, temperature }, response, index)),
    ...(responses.includes('charge') ? [heatOutput(model, { ...request, temperature }, index)] : []),
  ]);
  const calculation: Calculation = {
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
  const { read, report, settings } = await runCalculation(model, calculation, options);

  function sweep<Tensor>(column: number, shape: (flat: number[]) => Tensor): Response<Tensor[]> {
    const all = table.map((outputs) => reshaped(read(outputs[column]), shape));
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

/** The anomalous, spin and orbital Nernst coefficients and the electronic thermal Hall conductivity. */
export async function thermoelectricHall(
  model: BlochModel,
  given?: ThermoelectricOptions,
): Promise<ThermoelectricHall> {
  const options = parseOptions(THERMOELECTRIC_OPTIONS, given);
  checkModel(model);
  if (!hasCount(options)) return atLevels(model, options);
  const results = [];
  for (const temperature of [options.temperature].flat())
    results.push(await atCount(model, { ...options, temperature }, atLevels));
  return results.length > 1 ? joinTemperatures(results) : results[0];
}
