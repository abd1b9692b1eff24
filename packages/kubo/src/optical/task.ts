import { type BlochModel, BOLTZMANN } from '@hall/core';
import { stateMatrices } from '../band-states.js';
import { velocityChannels } from '../formulas/plan.js';
import type { OutputTask, OutputTensor } from '../outputs.js';
import type { TaskPlan } from '../plan.js';
import type { Request } from '../request.js';
import { zoneLattice } from '../sheet.js';
import { hallCost, taskBytes, withTable } from '../task.js';
import { unitsOf } from '../units.js';
import { createIntegrand, OPTICAL_COMPONENTS, type OpticalSetup } from './integrand.js';

/** The µs for one pair of bands at one frequency. */
const LINE_COST = 1e-3;

export type LineShape = Pick<OpticalSetup, 'gaussian' | 'highestEnergy'>;

/** By Onsager's relation, time reversal keeps the symmetric tensor and reverses the antisymmetric one. */
export function opticalOutputs(model: BlochModel, request: Request): OutputTensor[] {
  const { factor, unit, floor } = unitsOf(model, request);
  return ['symmetric.real', 'symmetric.imaginary', 'antisymmetric.real', 'antisymmetric.imaginary'].map(
    (name, index) => ({
      name,
      unit: unit('charge'),
      factor,
      floor,
      rank: 2,
      inversion: 1,
      timeReversal: index < 2 ? 1 : -1,
      antisymmetric: index >= 2,
    }),
  );
}

export function opticalTask(
  spectrum: LineShape,
  outputs: readonly OutputTensor[],
  { model, request, backend, rows: frequencies, survey }: TaskPlan,
): OutputTask<OpticalSetup> {
  const { broadening, degeneracy, position } = request;
  const order = model.centres.length;
  const channels = velocityChannels(model, request);
  const components = frequencies.length * OPTICAL_COMPONENTS;
  return {
    createIntegrand,
    module: new URL('./integrand.js', import.meta.url).href,
    ...withTable(
      model,
      channels,
      {
        ...spectrum,
        frequencies,
        fermi: request.fermi[0],
        thermalEnergy: BOLTZMANN * request.temperature,
        broadening,
        degeneracy,
        position,
      },
      survey,
    ),
    components,
    lattice: zoneLattice(model, request),
    tensors: outputs,
    cost: hallCost(order) / 2 + (LINE_COST * frequencies.length * order ** 2) / 4,
    bytes: taskBytes(order, backend, { channels, matrices: stateMatrices(true), components }),
    rows: frequencies,
  };
}
