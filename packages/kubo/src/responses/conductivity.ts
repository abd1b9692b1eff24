import type { BlochModel } from '@hall/core';
import { checkModel } from '../check-model.js';
import { kuboSettings, resolveRequest } from '../request.js';
import { hallSlots } from '../slots.js';
import { runStudy, type Study } from '../study.js';
import { bandTask } from '../task.js';
import { responseTensors } from '../tensors.js';
import type { ConductivityOptions, HallConductivity } from '../types.js';

export const HALL_CONVENTIONS = {
  indices:
    'charge[level][a][b], spin[level][c][a][b], orbital[level][c][a][b]: a current, b field, c polarisation',
  sign: 'j_a = σ_ab E_b for electrons of charge −e; the currents of S = ħσ/2 and L are {v_a, O_c}/2, in ħ/e (not ħ/2e) with e > 0',
};

/** The intrinsic charge, spin and orbital Hall tensors at every Fermi level, in one pass over the zone. */
export async function hallConductivity(
  model: BlochModel,
  options: ConductivityOptions = {},
): Promise<HallConductivity> {
  checkModel(model);
  const request = resolveRequest(model, options);
  const slots = hallSlots(model, request);
  const study: Study = {
    request,
    task: (plan) => bandTask(slots, plan),
    concerns: options.responses,
    conventions: HALL_CONVENTIONS,
  };
  const { read, report, settings } = await runStudy(model, study, options);
  const tensors = (position: boolean) =>
    responseTensors(
      slots.filter(({ withPosition }) => withPosition === position),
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
