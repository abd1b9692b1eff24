import type { StateOrigin, Vec3 } from '@hall/core';
import { ComplexMatrix, eigensystemsOfBatch, type KernelOptions, multiply } from '@hall/linalg';
import type { MeshFrame } from '../checkpoint/chk.js';
import type { BandLink } from '../checkpoint/links.js';
import type { Stencil } from '../checkpoint/stencil.js';

/** M(k, b) = ⟨u_k| u_k+b⟩ between all bands. */
export interface BandOverlaps extends MeshFrame {
  readonly stencil: Stencil;
  /** `[point][neighbour]` */
  readonly links: readonly (readonly BandLink[])[];
}

export interface BandProblem extends BandOverlaps {
  /** A(k) = ⟨ψ_m| g_n⟩ for the trial functions g. */
  readonly projections: readonly ComplexMatrix[];
  /** `[point][band]`. Only disentanglement needs them. */
  readonly energies?: readonly ArrayLike<number>[];
  readonly fermiEnergy?: number;
  /** Where the trial functions lie, in Å. */
  readonly sites?: readonly Vec3[];
  /** Where symmetry gave the bands of each k-point. */
  readonly origins?: readonly StateOrigin[];
  /** Whether the outer window may pass the highest band, as in Wannier90. */
  readonly allowsOpenWindow?: boolean;
}

export function submatrix(
  { data, rows: leading, columns: all }: ComplexMatrix,
  row: number,
  rows: number,
  column = 0,
  columns = all,
): ComplexMatrix {
  const part = new ComplexMatrix(rows, columns);
  for (let j = 0; j < columns; j++) {
    const from = 2 * ((column + j) * leading + row);
    part.data.set(data.subarray(from, from + 2 * rows), 2 * j * rows);
  }
  return part;
}

/** v f(λ) v†, for a complex f. */
export function spectral(
  { values, vectors }: { values: Float64Array; vectors: ComplexMatrix },
  f: (value: number) => [number, number],
  options: KernelOptions,
): ComplexMatrix {
  const { rows, data } = vectors;
  const scaled = new ComplexMatrix(rows);
  for (let j = 0, at = 0; j < rows; j++) {
    const [re, im] = f(values[j]);
    for (const end = at + 2 * rows; at < end; at += 2) {
      scaled.data[at] = re * data[at] - im * data[at + 1];
      scaled.data[at + 1] = re * data[at + 1] + im * data[at];
    }
  }
  return multiply(scaled, vectors.adjoint(), options);
}

/** Löwdin's A (A†A)^(−1/2) of each matrix, and for each the ratio of its least singular value to its largest. */
export function orthonormalised(
  matrices: readonly ComplexMatrix[],
  options: KernelOptions,
): { columns: ComplexMatrix[]; ratios: number[] } {
  const systems = eigensystemsOfBatch(
    matrices.map((a) => multiply(a.adjoint(), a, options)),
    options,
  );
  return {
    columns: systems.map((system, i) =>
      multiply(
        matrices[i],
        spectral(system, (value) => [value ** -0.5, 0], options),
        options,
      ),
    ),
    ratios: systems.map(({ values }) => Math.sqrt(Math.max(values[0], 0) / values.at(-1)!) || 0),
  };
}

export const pointName = ({ mesh }: MeshFrame, point: number): string =>
  `k-point ${point + 1} (${mesh.kPoints[point].map((x) => Number(x.toFixed(4))).join(', ')})`;
