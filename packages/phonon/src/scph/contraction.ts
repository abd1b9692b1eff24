// Σ_ij = ½ Σ_kl Φ_ijkl ⟨u_k u_l⟩ ([Sun] Eq. 5) as one sparse matrix. Σ repeats with the supercell, and ⟨uu⟩ depends on
// the separation of its two cells alone, modulo the mesh, so most terms merge.
import { vec3, type Vec3 } from '@hall/core';
import { cellKey, HOME, modulo, vectorAt } from '@hall/core/math';
import { orderings, type QuarticConstants } from './quartic.js';
import type { Field, Supercell } from './supercell.js';

export class Contraction {
  /** The cells R of the ⟨u_k(0) u_l(R)⟩ that are needed, starting with the home cell. */
  readonly separations: Vec3[] = [HOME];
  private readonly starts: Uint32Array;
  private columns: Uint32Array;
  private weights: Float64Array;

  constructor(quartic: QuarticConstants, { size, length, tiling, roots }: Supercell, mesh: Vec3) {
    const { indices, values } = quartic;
    const cells = vectorsIn(quartic.cells);
    const between = this.separationTable(cells, mesh);
    const copies = cells.map((cell) => tiling.locate(cell).copy);
    const table = (entry: (cell: number, coordinate: number) => number) =>
      Int32Array.from({ length: cells.length * size }, (_, at) => entry(Math.floor(at / size), at % size));
    const [cellOf, coordinateOf] = [table((cell) => cell), table((_, coordinate) => coordinate)];
    const rowOf = table((cell, coordinate) => (copies[cell] * size + coordinate) * size);

    // A counting sort by row. Each of a term's last three indices in turn is j, and the other two are k and l.
    const starts = new Uint32Array(length + 1);
    for (let at = 0; at < indices.length; at += 4)
      for (let turn = 1; turn < 4; turn++) starts[rowOf[indices[at + turn]] + indices[at] + 1]++;
    for (let row = 0; row < length; row++) starts[row + 1] += starts[row];
    const next = starts.slice();
    const [columns, weights] = [new Uint32Array(3 * values.length), new Float64Array(3 * values.length)];
    for (let at = 0; at < indices.length; at += 4) {
      const i = indices[at];
      // Of the six permutations, two go with each j; they repeat each distinct ordering 6/orderings times.
      let weight = (values[at / 4] * orderings(indices[at + 1], indices[at + 2], indices[at + 3])) / 6;
      for (let turn = 0; turn < 4; turn++) weight /= roots[coordinateOf[indices[at + turn]]];
      for (let turn = 1; turn < 4; turn++) {
        const k = indices[at + (turn === 1 ? 2 : 1)];
        const l = indices[at + (turn === 3 ? 2 : 3)];
        const slot = next[rowOf[indices[at + turn]] + i]++;
        // ⟨u_k(0) u_l(R)⟩ = ⟨u_l(0) u_k(−R)⟩, and the earlier of the two stands for both.
        const forth = between[cellOf[k] * cells.length + cellOf[l]];
        const back = between[cellOf[l] * cells.length + cellOf[k]];
        columns[slot] = Math.min(
          (forth * size + coordinateOf[l]) * size + coordinateOf[k],
          (back * size + coordinateOf[k]) * size + coordinateOf[l],
        );
        weights[slot] = weight;
      }
    }
    [this.starts, this.columns, this.weights] = [starts, columns, weights];
    this.mergeRepeats(this.separations.length * size ** 2);
  }

  /** `correlations` are √(M_k M_l) ⟨u_k(0) u_l(R)⟩ in u Å², at (separation·size + l)·size + k. */
  apply(correlations: Float64Array): Field {
    const { starts, columns, weights } = this;
    const field = new Float64Array(starts.length - 1);
    for (let row = 0, at = 0; row < field.length; row++) {
      let sum = 0;
      for (const end = starts[row + 1]; at < end; at++) sum += weights[at] * correlations[columns[at]];
      field[row] = sum;
    }
    return field;
  }

  /** For each pair of cells, the index of their separation; one beyond the list if its opposite is listed. */
  private separationTable(cells: readonly Vec3[], mesh: Vec3): Int32Array {
    const known = new Map([[cellKey(HOME), 0]]);
    const unlisted = cells.length ** 2;
    return Int32Array.from({ length: cells.length ** 2 }, (_, at) => {
      const [from, to] = [cells[Math.floor(at / cells.length)], cells[at % cells.length]];
      const step = vec3((axis) => modulo(to[axis] - from[axis], mesh[axis]));
      const opposite = vec3((axis) => (mesh[axis] - step[axis]) % mesh[axis]);
      if (!known.has(cellKey(step)) && !known.has(cellKey(opposite)))
        known.set(cellKey(step), this.separations.push(step) - 1);
      return known.get(cellKey(step)) ?? unlisted;
    });
  }

  private mergeRepeats(columnCount: number): void {
    const { starts, columns, weights } = this;
    const slots = new Int32Array(columnCount).fill(-1);
    let count = 0;
    for (let row = 0, at = 0; row + 1 < starts.length; row++) {
      for (const [first, end] = [count, starts[row + 1]]; at < end; at++) {
        const column = columns[at];
        if (slots[column] >= first) {
          weights[slots[column]] += weights[at];
          continue;
        }
        columns[count] = column;
        weights[count] = weights[at];
        slots[column] = count++;
      }
      starts[row + 1] = count;
    }
    [this.columns, this.weights] = [columns.slice(0, count), weights.slice(0, count)];
  }
}

const vectorsIn = (values: ArrayLike<number>): Vec3[] =>
  Array.from({ length: values.length / 3 }, (_, index) => vectorAt(values, index));
