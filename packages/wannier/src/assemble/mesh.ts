// The k-mesh of a run, as the cells and weights of its Hamiltonian show it.
import { dot, InputError, type Mat3, toCartesian, type Vec3, vec3 } from '@hall/core';
import { vectorOf, wordsOf } from '@hall/core/formats';
import { cellKey, HOME, isWhole } from '@hall/core/math';
import type { HamiltonianTable } from '../files/matrix-files.js';
import { SAME_RUN } from '../files/matrix-table.js';
import type { Win } from '../files/win.js';

/** In the Wigner-Seitz set of a mesh, 1/weight sums to one over the cells of each class modulo the mesh. */
function isWignerSeitzSet({ cells, weights }: HamiltonianTable, mesh: Vec3): boolean {
  const sums = new Map<number, number>();
  cells.forEach((cell, index) => {
    const key = cellKey(vec3((axis) => ((cell[axis] % mesh[axis]) + mesh[axis]) % mesh[axis]));
    sums.set(key, (sums.get(key) ?? 0) + 1 / weights[index]);
  });
  return (
    sums.size === mesh[0] * mesh[1] * mesh[2] && [...sums.values()].every((sum) => Math.abs(sum - 1) < 1e-8)
  );
}

const divisorsOf = (count: number): number[] =>
  Array.from({ length: count }, (_, i) => i + 1).filter((divisor) => count % divisor === 0);

/** The mp_grid whose Wigner-Seitz set the cells are, if any. */
function inferMesh(hamiltonian: HamiltonianTable, lattice: Mat3): Vec3 | undefined {
  const points = Math.round(hamiltonian.weights.reduce((sum, weight) => sum + 1 / weight, 0));
  const vectors = hamiltonian.cells.map((cell) => toCartesian(cell, lattice));
  // No cell lies beyond the plane that halves a vector of the supercell.
  const least = lattice.map(
    (row) => (2 * vectors.reduce((most, one) => Math.max(most, dot(one, row)), 0)) / dot(row, row),
  );
  return divisorsOf(points)
    .flatMap((a) => divisorsOf(points / a).map((b): Vec3 => [a, b, points / a / b]))
    .find((mesh) => mesh.every((n, axis) => n > least[axis] - 0.01) && isWignerSeitzSet(hamiltonian, mesh));
}

/**
 * The mesh of the run, or none where the cells are not those of a mesh, as in a model made by hand or one whose
 * images were applied. Such cells can fit a mesh by chance, so it is inferred only for a file of Wannier90.
 */
export function meshOfRun(hamiltonian: HamiltonianTable, lattice: Mat3, win?: Win): Vec3 | undefined {
  if (win?.mesh && isWignerSeitzSet(hamiltonian, win.mesh)) return win.mesh;
  const inferred = hamiltonian.writtenAt === undefined ? undefined : inferMesh(hamiltonian, lattice);
  if (!inferred || !win?.mesh) return inferred;
  if (hamiltonian.weights.every((weight) => weight === 1)) return undefined;
  throw new InputError(
    `mp_grid gives ${win.mesh.join(' ')}, but ${hamiltonian.file} was made on the mesh ${inferred.join(' ')}`,
    SAME_RUN,
    { file: win.file, line: win.lineOf('mp_grid') },
  );
}

/** One k-point of the run. Unless the .win file lists them, the mesh is taken to hold Γ. */
function firstKPoint(win?: Win): Vec3 {
  const line = win?.entries.block('kpoints')?.lines[0];
  return line ? vectorOf(wordsOf(line.text).slice(0, 3), 'a k-point', line) : HOME;
}

/** The point of the mesh nearest to Γ, where that is not Γ itself. */
export function shiftOf(mesh: Vec3 | undefined, win?: Win): Vec3 | undefined {
  if (!mesh) return undefined;
  const first = firstKPoint(win);
  const steps = vec3((axis) => first[axis] * mesh[axis]);
  return isWhole(steps, 1e-3)
    ? undefined
    : vec3((axis) => (steps[axis] - Math.round(steps[axis])) / mesh[axis]);
}
