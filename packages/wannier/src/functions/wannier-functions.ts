// w_n(x − R) = (1/N) Σ_k exp(−2πi k·R) ψ_nk(x), with ψ_nk(x) = exp(2πi k·x) Σ_m u_mk(x) V_mn(k).
import { dot, InputError, toReduced, type GridFunctions, type Source, type Vec3 } from '@hall/core';
import { warning } from '@hall/core/internal';
import { ComplexMatrix, multiply, type KernelOptions } from '@hall/linalg';
import { readChk, type Checkpoint } from '../checkpoint/chk.js';
import { SAME_RUN } from '../files/matrix-table.js';
import type { ReadLimits } from '../memory.js';
import { LocalityTest } from './locality.js';
import { readBands, withUnk } from './unk.js';

/** The points of a piece, and the bytes of the states that one pass over the files keeps at most. */
const [PIECE, PASS_BYTES] = [1024, 1e9];

/** Norms that differ by more than this show that the states lack an augmentation. */
const NORM_SPREAD = 0.02;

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

/** The functions of a Wannier90 run without spinors, from its `.chk` file and one UNK file for each k-point, in order. */
export async function wannierFunctions(
  chk: Source,
  unk: readonly Source[],
  options: FunctionOptions = {},
): Promise<GridFunctions> {
  const checkpoint = await readChk(chk, {
    ...options,
    memoryFor: ({ points, bands, size }) => 32 * points * bands * size,
  });
  const { lattice, centres, mesh, bands, size } = checkpoint;
  if (unk.length !== checkpoint.points) {
    throw new InputError(
      `there are ${unk.length} UNK files for its ${checkpoint.points} k-points`,
      'Write them with write_unk = .true. in pw2wannier90.',
      { file: chk.name },
    );
  }
  const grid = await withUnk(unk[0], 0, checkpoint, options, async (found) => found);
  const points = grid[0] * grid[1] * grid[2];
  const bytes = Math.min(PASS_BYTES, (options.memoryLimit ?? Infinity) / 3);
  const passLength = PIECE * Math.max(1, Math.floor(bytes / (16 * size * unk.length * PIECE)));

  const scan: GridFunctions['scan'] = async (cells, visit, { onProgress, signal = options.signal } = {}) => {
    const phases = new ComplexMatrix(unk.length, cells.length);
    mesh.kPoints.forEach((k, row) =>
      cells.forEach((cell, column) => {
        const angle = -2 * Math.PI * dot(k, cell);
        phases.set(row, column, { re: Math.cos(angle) / unk.length, im: Math.sin(angle) / unk.length });
      }),
    );
    const locality = new LocalityTest(checkpoint);
    let [least, most] = [Infinity, 0];
    for (let first = 0; first < points; first += passLength) {
      const count = Math.min(passLength, points - first);
      const places = Array.from({ length: count }, (_, point) => placeOf(first + point, grid));
      const states: ComplexMatrix[] = [];
      for (const [point, source] of unk.entries()) {
        const read = await withUnk(source, point, checkpoint, { signal }, (own, fields) => {
          if (own.join() === grid.join())
            return readBands(fields, { bands, points, first, count }, source.name);
          throw fields.error(
            `the grid is ${own.join('×')}, but that of ${unk[0].name} is ${grid.join('×')}`,
            SAME_RUN,
          );
        });
        [least, most] = [Math.min(least, ...read.norms), Math.max(most, ...read.norms)];
        states.push(multiply(read.states, checkpoint.gauge[point], options));
        addBlochPhase(states[point], mesh.kPoints[point], places);
      }
      locality.add(states, places);
      for (let start = 0; start < count; start += PIECE) {
        const length = Math.min(PIECE, count - start);
        const piece = new ComplexMatrix(length * size, unk.length);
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
    locality.check(unk[0].name);
    const message = `The norms of the states in the UNK files differ by ${Math.round(100 * (most / least - 1))}%. They seem to be ultrasoft or PAW states, which lack the part near the nuclei. Use norm-conserving pseudopotentials.`;
    return most / least > 1 + NORM_SPREAD ? [warning('states-not-normalised', message)] : [];
  };
  return { name: unk[0].name, lattice, grid, mesh: mesh.counts, centres, scan };
}
