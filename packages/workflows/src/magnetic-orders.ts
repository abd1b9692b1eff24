// A crystal's candidate orders as constrained runs.
import { type DftSystem, idealizeSystem, type SpinConstraint } from '@hall/cdft';
import { InputError, norm, reciprocalLattice } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import { type Candidate, CANDIDATE_OPTIONS, type CandidateOrders, candidateOrders } from '@hall/multipole';
import { symmetricMesh } from '@hall/symmetry/point-groups';
import { z } from 'zod';

export const ORDER_OPTIONS = z.strictObject({
  magnetic: CANDIDATE_OPTIONS.shape.magnetic.describe(
    'the elements with moments (default: those that start with one, or the likeliest)',
  ),
  k: CANDIDATE_OPTIONS.shape.k,
  moment: CANDIDATE_OPTIONS.shape.moment.describe('the size that they start with (default: 3)'),
  select: option.any<readonly number[]>('only the candidates with these numbers, from 1'),
});

export type OrderOptions = z.input<typeof ORDER_OPTIONS>;

/** The directions of its moments are held, and their sizes are free. */
export interface OrderRun {
  readonly number: number;
  readonly candidate: Candidate;
  readonly system: DftSystem;
  readonly constraint: SpinConstraint;
}

/** Labels that differ only to carry other starting moments become one. */
function bare(system: DftSystem): DftSystem {
  const { atoms, pseudopotentials } = system;
  const first = (label: string) =>
    atoms.find(({ species }) => pseudopotentials[species] === pseudopotentials[label])!.species;
  const merged = atoms.map(({ species, position }) => ({ species: first(species), position }));
  return { ...system, atoms: merged, totalMoment: undefined };
}

/** The same settings in a magnetic cell, with k-points as dense. */
function inCell(system: DftSystem, { lattice, atoms }: CandidateOrders['cell']): DftSystem {
  const { kPoints, spin } = system;
  const copies = atoms.length / system.atoms.length;
  const times = (value: number | undefined) => value && copies * value;
  const bands = system.bands && Math.ceil(copies * system.bands * (spin === 'noncollinear' ? 1 : 2));
  const common = {
    ...system,
    lattice,
    atoms,
    spin: 'noncollinear' as const,
    bands,
    charge: times(system.charge),
    tolerance: times(system.tolerance),
  };
  if (lattice.every((row, i) => row.every((x, j) => Math.abs(x - system.lattice[i][j]) < 1e-4)))
    return common;
  if (!('mesh' in kPoints))
    throw new InputError(
      'a list of k-points does not carry over to a magnetic cell',
      'Give a mesh (K_POINTS automatic).',
    );
  const steps = reciprocalLattice(system.lattice).map((vector, axis) => norm(vector) / kPoints.mesh[axis]);
  return { ...common, grid: undefined, kPoints: { mesh: symmetricMesh(lattice, Math.max(...steps)) } };
}

export async function runsOf(
  given: DftSystem,
  { select, k, magnetic, moment }: OrderOptions,
): Promise<{ found: CandidateOrders; runs: OrderRun[] }> {
  const system = await idealizeSystem(bare(given));
  const starts = [
    ...new Set(
      system.atoms.filter((_, atom) => system.moments?.[atom].some(Boolean)).map(({ species }) => species),
    ),
  ];
  const found = await candidateOrders(
    { name: system.name, lattice: system.lattice, atoms: system.atoms },
    { k, moment, magnetic: magnetic ?? (starts.length > 0 ? starts : undefined) },
  );
  const { candidates } = found;
  const numbers = select ?? candidates.map((_, index) => index + 1);
  if (!Array.isArray(numbers) || numbers.length === 0 || !numbers.every((number) => candidates[number - 1]))
    throw new InputError(
      `there is no candidate ${numbers.find?.((number) => !candidates[number - 1])}`,
      `Choose from 1 to ${candidates.length}.`,
    );
  const cell = inCell(system, found.cell);
  const runs = [...new Set(numbers)].map((number) => {
    const candidate = candidates[number - 1];
    const moments = candidate.moments.map((direction) => (norm(direction) > 0 ? { direction } : null));
    return { number, candidate, system: { ...cell, moments: candidate.moments }, constraint: { moments } };
  });
  return { found, runs };
}

/** For `runDft` or `crystalModel`. The starting moments of the system only say which species are magnetic. */
export async function orderRuns(system: DftSystem, options: OrderOptions = {}): Promise<OrderRun[]> {
  parseOptions(ORDER_OPTIONS, options);
  return (await runsOf(system, options)).runs;
}
