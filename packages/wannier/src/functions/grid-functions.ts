// w_n(x − R) = (1/N) Σ_k exp(−2πi k·R) ψ_nk(x), with ψ_nk(x) = exp(2πi k·x) Σ_m u_mk(x) V_mn(k).
import { dot, type GridFunctions, pacer, toReduced, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { ComplexMatrix, type KernelOptions, multiply } from '@hall/linalg';
import type { Checkpoint } from '../checkpoint/chk.js';
import type { ReadLimits } from '../memory.js';
import { LocalityTest } from './locality.js';

/** The points of a piece, and the bytes of the states that one pass over them keeps at most. */
const [PIECE, PASS_BYTES] = [1024, 1e9];

export interface FunctionOptions extends ReadLimits, KernelOptions {}

const placeOf = (point: number, [n1, n2, n3]: Vec3): Vec3 => [
  (point % n1) / n1,
  (Math.floor(point / n1) % n2) / n2,
  Math.floor(point / (n1 * n2)) / n3,
];

/** Multiplies each row of `states` by exp(2πi k·x), in place. */
function addBlochPhase({ data, rows, columns }: ComplexMatrix, k: Vec3, places: readonly Vec3[]): void {
  for (let row = 0; row < rows; row++) {
    const angle = 2 * Math.PI * dot(k, places[row]);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let at = 2 * row; at < 2 * rows * columns; at += 2 * rows) {
      const re = data[at];
      data[at] = cos * re - sin * data[at + 1];
      data[at + 1] = sin * re + cos * data[at + 1];
    }
  }
}

/** A sum over N k-points repeats after N cells, so each function is kept within half of that of its centre. */
function cutOff(
  values: Float64Array,
  checkpoint: Checkpoint,
  cells: readonly Vec3[],
  places: readonly Vec3[],
): void {
  const { counts } = checkpoint.mesh;
  const centres = checkpoint.centres.map((centre) => toReduced(centre, checkpoint.lattice));
  let start = 0;
  for (const cell of cells) {
    for (const centre of centres) {
      for (let axis = 0; axis < 3; axis++) {
        const [middle, half] = [cell[axis] + centre[axis], counts[axis] / 2];
        if (counts[axis] === 1 || Math.abs(middle - 0.5) + 0.5 <= half) continue;
        places.forEach((place, point) => {
          if (Math.abs(place[axis] - middle) > half) values.fill(0, start + 2 * point, start + 2 * point + 2);
        });
      }
      start += 2 * places.length;
    }
  }
}

export interface GridStates {
  readonly name: string;
  readonly grid: Vec3;
  /** Σ_m u_mk(x) V_mn(k) at `count` points from `first`, with the norm 1 over the grid. */
  periodicParts(point: number, first: number, count: number, signal?: AbortSignal): Promise<ComplexMatrix>;
}

export function gridFunctions(
  checkpoint: Checkpoint,
  { name, grid, periodicParts }: GridStates,
  options: FunctionOptions,
): GridFunctions {
  const { lattice, centres, mesh, size } = checkpoint;
  const points = meshSize(grid);
  const bytes = Math.min(PASS_BYTES, (options.memoryLimit ?? Infinity) / 3);
  const passLength = PIECE * Math.max(1, Math.floor(bytes / (16 * size * checkpoint.points * PIECE)));

  const scan: GridFunctions['scan'] = async (cells, visit, { onProgress, signal = options.signal } = {}) => {
    const phases = new ComplexMatrix(checkpoint.points, cells.length);
    mesh.kPoints.forEach((k, row) =>
      cells.forEach((cell, column) => {
        const angle = -2 * Math.PI * dot(k, cell);
        phases.set(row, column, {
          re: Math.cos(angle) / checkpoint.points,
          im: Math.sin(angle) / checkpoint.points,
        });
      }),
    );
    const pause = pacer(signal);
    const locality = new LocalityTest(checkpoint);
    for (let first = 0; first < points; first += passLength) {
      const count = Math.min(passLength, points - first);
      const places = Array.from({ length: count }, (_, point) => placeOf(first + point, grid));
      const states: ComplexMatrix[] = [];
      for (const [point, k] of mesh.kPoints.entries()) {
        states.push(await periodicParts(point, first, count, signal));
        addBlochPhase(states[point], k, places);
        await pause();
      }
      locality.add(states, places);
      for (let start = 0; start < count; start += PIECE) {
        const length = Math.min(PIECE, count - start);
        const piece = new ComplexMatrix(length * size, checkpoint.points);
        states.forEach(({ data }, point) => {
          for (let n = 0, from = 2 * start; n < size; n++, from += 2 * count)
            piece.data.set(data.subarray(from, from + 2 * length), 2 * length * (point * size + n));
        });
        const { data: values } = multiply(piece, phases, options);
        cutOff(values, checkpoint, cells, places.slice(start, start + length));
        visit({ first: first + start, count: length, values });
        onProgress?.({ done: first + start + length, total: points });
        await new Promise((resume) => setTimeout(resume));
        signal?.throwIfAborted();
      }
    }
    locality.check(name);
    return [];
  };
  return { name, lattice, grid, mesh: mesh.counts, centres, scan };
}
