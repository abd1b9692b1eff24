// Gives the components of a zone sum their shapes and units.
import { cross, determinant, E2_OVER_H, mat3, norm, type BlochModel } from '@hall/core';
import type { ZoneSum } from '@hall/zone';
import type { Request } from './request.js';
import type { KuboTask } from './task.js';
import type { HallTensors, Response, ResponseName } from './types.js';

const ANGSTROMS_PER_CM = 1e8;

/** (e²/ħ) g/V, or (e²/ħ) g/A for a sheet. */
function prefactor(
  { lattice, spinDegeneracy }: BlochModel,
  { normalAxis }: Request,
): { factor: number; unit: string } {
  const inQuanta = 2 * Math.PI * spinDegeneracy;
  if (normalAxis === undefined) {
    return {
      factor: (inQuanta * E2_OVER_H * ANGSTROMS_PER_CM) / Math.abs(determinant(lattice)),
      unit: 'S/cm',
    };
  }
  const area = norm(cross(lattice[(normalAxis + 1) % 3], lattice[(normalAxis + 2) % 3]));
  return { factor: inQuanta / area, unit: 'e²/h' };
}

export function hallTensors(
  model: BlochModel,
  request: Request,
  task: KuboTask,
  sum: ZoneSum,
  withPosition: boolean,
): HallTensors {
  const { factor, unit } = prefactor(model, request);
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
      unit: name === 'charge' ? unit : `(ħ/e) ${unit}`,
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
