// The orbitals of a finished run on a Γ-centred mesh, at the points that symmetry does not give.
import { info, InputError, type Vec3, vec3 } from '@hall/core';
import { largestSize, meshSize, probePoints } from '@hall/core/math';
import { COUNTS, option, parseOptions } from '@hall/core/options';
import { THREAD_OPTIONS } from '@hall/runs/options';
import { reciprocalRotation } from '@hall/symmetry';
import { z } from 'zod';
import { solveAt } from '../bands.js';
import { POINT_CONTROL } from '../control.js';
import { localRunner } from '../orbitals/pool.js';
import { restore } from '../scf/restore.js';
import { prepare, type Setup } from '../setup/setup.js';
import { waveCount } from '../setup/size.js';
import { applied } from '../setup/symmetry.js';
import type { DftRun } from '../types.js';
import { meshPoints, placeOn } from './bloch-states.js';
import { withFermiLevel } from './fermi-level.js';
import type { DftOrbitals, OrbitalOperation } from './types.js';

const MAX_POINTS = 100_000;

export const DFT_ORBITAL_OPTIONS = POINT_CONTROL.extend({
  mesh: option
    .of<Vec3>(
      'the Γ-centred mesh',
      `three positive whole numbers, for up to ${MAX_POINTS} points`,
      COUNTS.refine((mesh) => meshSize(mesh) <= MAX_POINTS),
    )
    .nonoptional(),
  bands: option.integer('the bands for each spin').nonoptional(),
  probes: option.flag('also solve points off the mesh, against which an interpolation is checked', true),
  memoryLimit: THREAD_OPTIONS.shape.memoryLimit
    .describe('the bytes that the orbitals may take')
    .default(2 ** 32),
});

export type DftOrbitalOptions = z.input<typeof DFT_ORBITAL_OPTIONS>;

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
  const {
    mesh,
    bands,
    memoryLimit,
    keep,
    runner = localRunner(),
    signal,
    onProgress,
  } = parseOptions(DFT_ORBITAL_OPTIONS, options);
  const restored = await restore(run, runner.backend);
  const { setup } = restored.effective;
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
      'Use a coarser mesh (`wannierMesh`), fewer bands or a lower cutoff.',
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
