// Sums over the neighbours of V(k)† O M V(k + b), for O = 1, S_c and S_c H. Its transform to the cell R is
// ⟨i, 0| O exp(−i b·(r − R)) |j, R⟩, so that i Σ_b w_b b times it is a finite difference for O (r − R).
import { InputError, type Source } from '@hall/core';
import { addScaled, ComplexMatrix, type KernelOptions, multiply } from '@hall/linalg';
import { SAME_RUN } from '../files/matrix-table.js';
import type { ReadLimits } from '../memory.js';
import type { PositionFormula } from '../options.js';
import { type BandData, emptyMatrices, spinBras } from './gauge.js';
import type { MeshMatrices } from './k-mesh.js';
import type { Link } from './links.js';
import { type LinkVisitor, readMmn } from './mmn.js';
import { squaredNorm } from './spn.js';
import type { Stencil } from './stencil.js';

/** How many k-points test the spin against the overlaps, and the misfit from which they are of two runs. */
const SPIN_TEST = { points: 16, misfit: 0.2 };

export interface Overlaps {
  readonly stencil: Stencil;
  /**
   * `[O][channel]`, on the cells of the mesh. The channels are the three components of the finite difference,
   * or for the midpoint formula, whose phases depend on R, the neighbours.
   */
  readonly channels: readonly (readonly MeshMatrices[])[];
  /** `[point][neighbour]`: the diagonal of V† M V. */
  readonly diagonals: readonly (readonly Float64Array[])[];
}

/** i Σ_b w_b b_a [M V(k + b) − V(k)] for each axis a. */
function gradientKets(gauge: ComplexMatrix, links: readonly Link[], stencil: Stencil): ComplexMatrix[] {
  return [0, 1, 2].map((axis) => {
    const sum = new ComplexMatrix(gauge.rows, gauge.columns);
    const add = ({ data }: ComplexMatrix, factor: number) => addScaled(sum.data, [0, factor], data);
    const factors = stencil.map(({ b, weight }) => weight * b[axis]);
    factors.forEach((factor, i) => add(links[i].ket, factor));
    add(gauge, -factors.reduce((a, b) => a + b));
    return sum;
  });
}

/** With transl_inv the diagonal is −Σ_b w_b b Im ln M_nn. */
function setLogarithms(
  { data, rows }: ComplexMatrix,
  axis: number,
  links: readonly Link[],
  stencil: Stencil,
): void {
  for (let n = 0; n < rows; n++) {
    data[2 * n * (rows + 1)] = stencil.reduce(
      (sum, { b, weight }, i) =>
        sum - weight * b[axis] * Math.atan2(links[i].diagonal[2 * n + 1], links[i].diagonal[2 * n]),
      0,
    );
    data[2 * n * (rows + 1) + 1] = 0;
  }
}

/** S commutes with exp(−i b·r), so V† S M V′ = V† M S V′ but for the bands that the files leave out. */
function spinMisfit({ checkpoint, spin }: BandData, point: number, { neighbour, overlaps, ket }: Link) {
  const bra = multiply(checkpoint.gauge[point].adjoint(), overlaps);
  const sums = { difference: 0, size: 0 };
  spin!.kets[point].forEach((own, c) => {
    const before = multiply(own.adjoint(), ket).data;
    const after = multiply(bra, spin!.kets[neighbour][c]).data;
    sums.size += squaredNorm(before) + squaredNorm(after);
    addScaled(before, [-1, 0], after);
    sums.difference += squaredNorm(before);
  });
  return sums;
}

/** `visit` takes the links of every k-point, and then `finish` gives the sums. */
export function overlapSums(
  data: BandData,
  formula: PositionFormula,
  options?: KernelOptions,
): { visit: LinkVisitor; finish(stencil: Stencil): Overlaps } {
  const { checkpoint } = data;
  const { mesh, gauge } = checkpoint;
  const channels: MeshMatrices[][] = [];
  const diagonals: Float64Array[][] = [];
  return {
    visit(point, links, stencil) {
      diagonals[point] = links.map(({ diagonal }) => diagonal);
      const kets =
        formula === 'midpoint' ? links.map(({ ket }) => ket) : gradientKets(gauge[point], links, stencil);
      [gauge[point].adjoint(), ...spinBras(data, point)].forEach((bra, operator) => {
        channels[operator] ??= kets.map(() => emptyMatrices(checkpoint));
        kets.forEach((ket, channel) => {
          const matrix = multiply(bra, ket, options);
          if (operator === 0 && formula === 'transl-inv') setLogarithms(matrix, channel, links, stencil);
          mesh.store(channels[operator][channel], point, matrix.data);
        });
      });
    },
    finish(stencil) {
      for (const matrices of channels.flat()) mesh.transform(matrices);
      return { stencil, channels, diagonals };
    },
  };
}

export async function readOverlaps(
  source: Source,
  data: BandData,
  formula: PositionFormula,
  limits: ReadLimits,
): Promise<Overlaps> {
  const { checkpoint, spin } = data;
  const { points } = checkpoint;
  const sums = overlapSums(data, formula);
  const misfit = { difference: 0, size: 0 };
  const visit: LinkVisitor = (point, links, stencil) => {
    sums.visit(point, links, stencil);
    if (!spin || point % Math.ceil(points / SPIN_TEST.points) !== 0) return;
    const { difference, size } = spinMisfit(data, point, links[point % links.length]);
    misfit.difference += difference;
    misfit.size += size;
  };
  const stencil = await readMmn(source, checkpoint, visit, limits);
  if (misfit.difference > SPIN_TEST.misfit * misfit.size) {
    throw new InputError(
      `the spin matrices are not those of the bands in ${source.name}`,
      `${SAME_RUN} Write the .spn and .mmn files from the same wavefunctions.`,
      { file: spin?.file },
    );
  }
  return sums.finish(stencil);
}
