import type { BlochModel } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { runCalculation } from '../calculation.js';
import { CONDUCTIVITY_OPTIONS, type ConductivityOptions } from '../options.js';
import { hallOutputs } from '../outputs.js';
import type { Calculation } from '../plan.js';
import { kuboSettings, resolveRequest } from '../request.js';
import { bandTask } from '../task.js';
import { responseTensors } from '../tensors.js';
import type { HallConductivity } from '../types.js';
import { atCount } from './fixed-count.js';

export const HALL_CONVENTIONS = {
  indices:
    'charge[level][a][b], spin[level][c][a][b], orbital[level][c][a][b]: a current, b field, c polarisation',
  sign: 'j_a = σ_ab E_b for electrons of charge −e; the currents of S = ħσ/2 and L are {v_a, O_c}/2, in ħ/e (not ħ/2e) with e > 0',
};

async function atLevels(
  model: BlochModel,
  options: z.output<typeof CONDUCTIVITY_OPTIONS>,
): Promise<HallConductivity> {
  const request = resolveRequest(model, options);
  const outputs = hallOutputs(model, request);
  const calculation: Calculation = {
    request,
    task: (plan) => bandTask(outputs, plan),
    concerns: options.responses,
    conventions: HALL_CONVENTIONS,
  };
  const { read, report, settings } = await runCalculation(model, calculation, options);
  const tensors = (position: boolean) =>
    responseTensors(
      outputs.filter(({ withPosition }) => withPosition === position),
      read,
    );
  return {
    schema: 'hall/conductivity/1',
    fermi: request.fermi,
    ...tensors(request.position),
    ...(request.comparePosition && { withoutPosition: tensors(false) }),
    settings: {
      ...settings,
      ...kuboSettings(request),
      temperature: { unit: 'K', value: request.temperature },
    },
    ...report,
  };
}

/** The intrinsic charge, spin and orbital Hall tensors at every Fermi level, in one pass over the zone. */
export const hallConductivity = async (
  model: BlochModel,
  options?: ConductivityOptions,
): Promise<HallConductivity> => atCount(model, parseOptions(CONDUCTIVITY_OPTIONS, options), atLevels);
