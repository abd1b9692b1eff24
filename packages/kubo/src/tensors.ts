// Gives the components of a zone sum their shapes and units.
import { mat3, type BlochModel } from '@hall/core';
import type { ZoneSum } from '@hall/zone';
import type { Request } from './request.js';
import type { KuboTask } from './task.js';
import type { ConvergenceReport, HallTensors, Response, ResponseName } from './types.js';
import { unitsOf } from './units.js';

export function hallTensors(
  model: BlochModel,
  request: Request,
  task: KuboTask,
  sum: ZoneSum,
  withPosition: boolean,
): HallTensors {
  const { factor, unit } = unitsOf(model, request);
  const width = task.components / task.levels.length;
  const rows = new Map(task.levels.map((level, index) => [level, index * width]));

  function response<Tensor>(
    name: ResponseName,
    shape: (element: (index: number) => number) => Tensor,
  ): Response<Tensor> {
    const slot = task.slots.find((slot) => slot.response === name && slot.withPosition === withPosition);
    // Adding zero turns −0 into 0.
    const read = (sums: Float64Array) =>
      request.fermi.map((level) =>
        shape((index) => (slot ? factor * sums[rows.get(level)! + slot.start + index] + 0 : 0)),
      );
    return {
      unit: unit(name),
      value: read(sum.value),
      error: read(sum.error),
    };
  }

  const matrix = (element: (index: number) => number, c = 0) => mat3((a, b) => element(9 * c + 3 * a + b));
  const threeMatrices = (element: (index: number) => number) => [0, 1, 2].map((c) => matrix(element, c));
  return Object.fromEntries(
    request.responses.map((name) => [
      name,
      name === 'charge' ? response(name, matrix) : response(name, threeMatrices),
    ]),
  );
}

export function convergenceReport(
  model: BlochModel,
  request: Request,
  task: KuboTask,
  { convergence }: ZoneSum,
): ConvergenceReport | undefined {
  if (!convergence) return undefined;
  const { factor, unit } = unitsOf(model, request);
  // With a comparison, the slots that include the position come last and prevail.
  const targets = task.slots.map(({ response }, slot) => [
    response,
    { unit: unit(response), value: factor * convergence.targets[slot] },
  ]);
  return { ...convergence, targets: Object.fromEntries(targets) };
}
