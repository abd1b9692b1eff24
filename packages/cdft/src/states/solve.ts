// The orbitals of a finished run on a Γ-centred mesh, at the points that symmetry does not give.
import { InputError, type PointStore, type TaskControl, type Vec3, vec3 } from '@hall/core';
import { checkNames, info, isCount, isVec3, largestSize, meshSize, probePoints } from '@hall/core/internal';
import { reciprocalRotation } from '@hall/symmetry';
import { solveAt } from '../bands.js';
import { localRunner } from '../orbitals/crew.js';
import type { DftControl } from '../run.js';
import { restore } from '../scf/restore.js';
import { checkValue } from '../setup/check-system.js';
import { prepare, type Setup } from '../setup/setup.js';
import { waveCount } from '../setup/size.js';
import { applied } from '../setup/symmetry.js';
import type { DftRun } from '../types.js';
import { meshPoints, placeOn } from './bloch-states.js';
import { withFermiLevel } from './fermi-level.js';
import type { DftOrbitals, OrbitalOperation } from './types.js';

const MAX_POINTS = 100_000;

export interface DftOrbitalOptions extends DftControl, TaskControl {
  readonly mesh: Vec3;
  /** For each spin. */
  readonly bands: number;
  /** False spares the points off the mesh, against which an interpolation is checked. */
  readonly probes?: boolean;
  /** The bytes that they may take: 4 GiB by default. */
  readonly memoryLimit?: number;
  /** Gets each k-point as it is finished. A call with the same run and inputs takes them from there. */
  readonly keep?: PointStore;
}

/** Those in which spinors turn with the lattice, or that keep each collinear spin. */
export async function operationsOf({
  system,
  constraint,
  problem: { grid, spinors },
}: Setup): Promise<OrbitalOperation[]> {
  const symmetry = system.symmetry === 'none' ? 'none' : 'magnetic';
  const { operations } = (await prepare({ ...system, grid, symmetry }, constraint)).group;
  return operations.flatMap(({ rotation, translation, spin, timeReversal }) => {
    const reversals = spinors === 2 ? [timeReversal] : spin[2][2] > -0.5 ? [false, true] : [];
    return reversals.map((reverses) => ({ rotation, translation, timeReversal: reverses }));
  });
}

export function irreducible(mesh: Vec3, operations: readonly OrbitalOperation[]): Vec3[] {
  const [frame, turns, reached] = [
    { mesh, shift: [0, 0, 0] as Vec3 },
    operations.map(reciprocalRotation),
    new Set<number | undefined>(),
  ];
  return meshPoints(frame).flatMap((k, place) => {
    if (reached.has(place)) return [];
    for (const turn of turns) reached.add(placeOn(frame, applied(turn, k)));
    return [vec3((axis) => k[axis] - Math.round(k[axis] - 1e-9))];
  });
}

/** They are held in memory. Any constraining field is part of their potential. */
export async function dftOrbitals(run: DftRun, options: DftOrbitalOptions): Promise<DftOrbitals> {
  checkNames(options, ['mesh', 'bands', 'probes', 'memoryLimit', 'keep', 'runner', 'signal', 'onProgress']);
  const { mesh, bands, memoryLimit = 2 ** 32, keep, runner = localRunner(), signal, onProgress } = options;
  checkValue(
    'the mesh',
    mesh ?? null,
    (counts) => isVec3(counts) && counts.every(isCount) && meshSize(counts) <= MAX_POINTS,
    `Give three positive whole numbers, for up to ${MAX_POINTS} points.`,
  );
  checkValue('bands', bands ?? null, isCount, 'Give a positive whole number.');
  const restored = await restore(run, runner.backend);
  const { setup } = restored.environment;
  const { name = 'DFT', lattice, atoms, pseudopotentials } = setup.system;
  const operations = await operationsOf(setup);
  const [kPoints, probes] = [
    irreducible(mesh, operations),
    options.probes === false ? [] : probePoints(mesh),
  ];
  const bytes =
    16 *
    kPoints.length *
    bands *
    (setup.spin.kind === 'none' ? 1 : 2) *
    waveCount(setup.problem.cell.volume, setup.problem.cutoff);
  if (bytes > memoryLimit)
    throw new InputError(
      `${bands} bands at ${kPoints.length} k-points would take ${(bytes / 1e9).toPrecision(3)} GB, and there are ${(memoryLimit / 1e9).toPrecision(3)} GB for them`,
      'Use a coarser mesh (--wannier-mesh), fewer bands or a lower cutoff.',
    );
  const total = kPoints.length + probes.length;
  const solveAfter = (earlier: number, points: readonly Vec3[], withOrbitals: boolean) =>
    solveAt(run, restored, points, {
      ...{ bands, withOrbitals, keep, runner, signal },
      onProgress: ({ done }) => onProgress?.({ done: earlier + done, total }),
    });
  const { energies, orbitals, notes } = await solveAfter(0, kPoints, true);
  const { energies: between } = await solveAfter(kPoints.length, probes, false);
  const field = largestSize(run.state.lambda.flat());
  const found: DftOrbitals = {
    ...{ name, lattice, atoms, mesh, kPoints, energies, operations },
    species: Object.fromEntries(
      Object.entries(pseudopotentials).map(([label, { element, valence }]) => [label, { element, valence }]),
    ),
    grid: setup.problem.grid,
    shift: [0, 0, 0],
    spinors: setup.problem.spinors === 2,
    ...(probes.length > 0 && { probes: { kPoints: probes, energies: between } }),
    notes: [
      ...notes,
      ...(field > 1e-4
        ? [
            info(
              'constraining-field',
              `The bands include a constraining field of up to ${field.toPrecision(2)} eV/μB.`,
            ),
          ]
        : []),
    ],
    read: async (spin, point) => orbitals[spin][point],
  };
  const { fermiEnergy, spinLevels } = run.result;
  const perBand = setup.spin.kind === 'none' ? 2 : 1;
  return withFermiLevel(
    found,
    run.system.smearing
      ? { levels: spinLevels?.value ?? [fermiEnergy.value] }
      : { full: setup.electrons.map((count) => count / perBand) },
  );
}
