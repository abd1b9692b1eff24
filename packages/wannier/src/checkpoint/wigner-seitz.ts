// The cells that are no further from the origin than any of their images under the supercell of the mesh.
import { dot, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellKey, cellsWithin, plus } from '@hall/core/math';
import { addScaled } from '@hall/linalg';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Checkpoint } from './chk.js';
import type { MeshMatrices } from './k-mesh.js';

/** postw90's tolerance for squared distances, in Å². */
const TIE = 1e-7;

/** For each point of the supercell, its images nearest to the origin. */
export function wignerSeitzCells({ mesh, lattice }: Checkpoint): Vec3[][] {
  const translations = cellsWithin(2).map((step) => vec3((axis) => step[axis] * mesh.counts[axis]));
  const vectors = translations.map((translation) => toCartesian(translation, lattice));
  return mesh.steps.map((cell) => {
    // A skewed cell may need more than one search.
    for (;;) {
      const own = toCartesian(cell, lattice);
      const gains = vectors.map((vector) => dot(vector, vector) + 2 * dot(vector, own));
      const least = Math.min(...gains);
      if (least > -TIE)
        return translations.filter((_, i) => gains[i] < least + TIE).map((one) => plus(cell, one));
      cell = plus(cell, translations[gains.indexOf(least)]);
    }
  });
}

/** The Hamiltonian as `_hr.dat` would hold it. */
export function hamiltonianTable(
  { file, size, mesh }: Checkpoint,
  classes: readonly (readonly Vec3[])[],
  matrices: MeshMatrices,
): HamiltonianTable {
  const listed = classes
    .flatMap((cells) => cells.map((cell) => ({ cell, weight: cells.length })))
    .sort((a, b) => cellKey(a.cell) - cellKey(b.cell));
  const length = 2 * size ** 2;
  const matrixAt = (cell: Vec3): Float64Array => {
    // Row by row, H(R) is the conjugate of H(−R) column by column.
    const opposite = vec3((axis) => -cell[axis]);
    const matrix = new Float64Array(length);
    const phase = mesh.phaseOf(opposite);
    addScaled(
      matrix,
      [Math.cos(phase), Math.sin(phase)],
      matrices.subarray(mesh.slotOf(opposite) * length).subarray(0, length),
    );
    for (let at = 1; at < length; at += 2) matrix[at] = -matrix[at];
    return matrix;
  };
  return {
    file,
    size,
    cells: listed.map(({ cell }) => cell),
    weights: listed.map(({ weight }) => weight),
    components: [listed.map(({ cell }) => matrixAt(cell))],
    lines: [],
  };
}
