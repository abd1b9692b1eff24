// Outside the frozen window nothing makes the functions span the states of DFT, so that is tested at the Fermi level.
import { InputError } from '@hall/core';
import { ComplexMatrix, eigensystemsOfBatch, type KernelOptions, multiply } from '@hall/linalg';
import { advice, type Edges, type Energies, spanOf } from './edges.js';
import { type BandProblem, pointName } from './problem.js';

/** In eV: the levels this near the Fermi level count, and may be off by the second. */
const NEAR = 0.5;
const AGREEMENT = 0.02;

/** In an insulator, the top of the full bands and the gap up to the Fermi level. */
function decisiveRange(energies: Energies, level: number): Edges {
  const counts = energies.map((levels) => spanOf(levels, [-Infinity, level]).end);
  const [full] = counts;
  if (full === 0 || counts.some((count) => count !== full)) return [level - NEAR, level + NEAR];
  return [energies.reduce((top, levels) => Math.max(top, levels[full - 1]), -Infinity) - NEAR, level];
}

/** V† E V */
function hamiltonian(gauge: ComplexMatrix, levels: ArrayLike<number>, options: KernelOptions): ComplexMatrix {
  const { rows, columns, data } = gauge;
  const weighted = data.map((value, at) => value * levels[(at >> 1) % rows]);
  return multiply(gauge.adjoint(), new ComplexMatrix(rows, columns, weighted), options);
}

/** Refuses a gauge whose bands on the mesh lack a state near the Fermi level, or have a false one. */
export function checkFermiBands(
  problem: BandProblem,
  gauge: readonly ComplexMatrix[],
  frozen: Edges | undefined,
  options: KernelOptions,
): void {
  const { fermiEnergy: level, file } = problem;
  if (level === undefined || (frozen && frozen[0] < level && level < frozen[1])) return;
  const energies = problem.energies!;
  const range = decisiveRange(energies, level);
  const hamiltonians = gauge.map((matrix, point) => hamiltonian(matrix, energies[point], options));
  let worst = { point: 0, miss: 0 };
  eigensystemsOfBatch(hamiltonians, options).forEach(({ values }, point) => {
    const [exact, own] = [Array.from(energies[point]), Array.from(values)];
    for (const [levels, others] of [
      [exact, own],
      [own, exact],
    ]) {
      const { first, end } = spanOf(levels, range);
      for (const energy of levels.slice(first, end)) {
        const miss = Math.min(...others.map((other) => Math.abs(other - energy)));
        if (miss > worst.miss) worst = { point, miss };
      }
    }
  });
  if (worst.miss <= AGREEMENT) return;
  throw new InputError(
    `the Fermi level is not in a frozen window, and at ${pointName(problem, worst.point)} the bands near it are ${Math.ceil(1000 * worst.miss)} meV from those of DFT`,
    `Freeze them (${advice(level, 'frozen', 'max', level + 2 * NEAR, Math.round)}), with projections for all states there.`,
    { file },
  );
}
