import { forEachTerm, type BlochModel, type Vec3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { createBatch, fourierSum, LARGEST_LANE_ORDER, tabulate } from '@hall/linalg/internal';

/** It holds the halves and thirds of the zone, where most bands have their edges. */
const SURVEY_MESH = 6;

/** A large cell has narrow bands, and each point is dear. */
// prettier-ignore
const FEW_POINTS: Vec3[] = [[0, 0, 0], [0.5, 0.5, 0.5], [0.5, 0.19, 0.31]];

/** Energies that enclose every band, by Gershgorin's theorem. They are often far too wide. */
export function spectrumLimits({ hamiltonian }: BlochModel): [number, number] {
  const [centres, radii] = [0, 0].map(() => new Float64Array(hamiltonian.size));
  forEachTerm(hamiltonian, (cell, i, j, re, im) => {
    if (i === j && cell[0] === 0 && cell[1] === 0 && cell[2] === 0) centres[i] = re;
    else radii[i] += Math.hypot(re, im);
  });
  return [
    centres.reduce((least, centre, i) => Math.min(least, centre - radii[i]), Infinity),
    centres.reduce((most, centre, i) => Math.max(most, centre + radii[i]), -Infinity),
  ];
}

export interface BandRanges {
  readonly lowest: readonly number[];
  readonly highest: readonly number[];
}

/** The extremes of each band on a coarse mesh. */
export function bandRanges(model: BlochModel, backend: Backend): BandRanges {
  const order = model.centres.length;
  const digit = (point: number, axis: number) =>
    (Math.floor(point / SURVEY_MESH ** axis) % SURVEY_MESH) / SURVEY_MESH;
  const mesh = Array.from({ length: SURVEY_MESH ** model.dimensions }, (_, point) =>
    [0, 1, 2].map((axis) => digit(point, axis)),
  );
  const points = Float64Array.from((order > LARGEST_LANE_ORDER ? FEW_POINTS : mesh).flat());
  const batch = createBatch(backend.createWorkspace(), order);
  const fourier = fourierSum(batch, tabulate(model, [[{ operator: model.hamiltonian }]]));
  const [energies, vectors] = [batch.workspace.allocate(order * batch.lanes), batch.allocate(1)];
  const [lowest, highest] = [Infinity, -Infinity].map((start) => Array<number>(order).fill(start));
  for (let first = 0; 3 * first < points.length; first += batch.lanes) {
    const count = Math.min(batch.lanes, points.length / 3 - first);
    fourier.evaluate(points, first, count);
    batch.diagonalise(fourier.matrices, energies, vectors);
    energies.reals.forEach((energy, at) => {
      if (at % batch.lanes >= count) return;
      const band = Math.floor(at / batch.lanes);
      [lowest[band], highest[band]] = [Math.min(lowest[band], energy), Math.max(highest[band], energy)];
    });
  }
  return { lowest, highest };
}
