import type { BlochModel, Vec3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { createBatch, fourierSum, tabulate } from '@hall/linalg/kernels';

/** The band energies at each of the points. */
export type Energies = (points: readonly Vec3[]) => Float64Array[];

export function energiesOf(model: BlochModel, backend: Backend): Energies {
  const order = model.centres.length;
  const batch = createBatch(backend.createWorkspace(), order);
  const { lanes } = batch;
  const fourier = fourierSum(batch, tabulate(model, [[{ operator: model.hamiltonian }]]));
  const [energies, vectors] = [batch.workspace.allocate(order * lanes), batch.allocate(1)];
  return (points) => {
    const flat = Float64Array.from(points.flat());
    return points.map((_, point) => {
      const lane = point % lanes;
      if (lane === 0) {
        fourier.evaluate(flat, point, Math.min(lanes, points.length - point));
        batch.diagonalise(fourier.matrices, energies, vectors);
      }
      const [all, own] = [energies.reals, new Float64Array(order)];
      for (let band = 0; band < order; band++) own[band] = all[band * lanes + lane];
      return own;
    });
  };
}
