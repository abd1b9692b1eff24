// What a run will take, from the volume of its sphere of plane waves.
import { InputError } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { GATHER_BYTES } from '../constraint/operators.js';
import { groupWidth } from '../orbitals/eigensolver.js';
import type { OrbitalProblem } from '../orbitals/problem.js';
import type { Species } from '../pseudo/species.js';

export const waveCount = (volume: number, cutoff: number): number =>
  (volume * cutoff ** 1.5) / (6 * Math.PI ** 2);

/** Offsets within a bundle of the density's waves have 32 bits. */
const MAX_DENSITY_WAVES = 3e7;

export function checkWaveCount(volume: number, densityCutoff: number): void {
  if (waveCount(volume, densityCutoff) <= MAX_DENSITY_WAVES) return;
  throw new InputError(
    `the density would have ${waveCount(volume, densityCutoff).toPrecision(2)} plane waves, and the limit is ${MAX_DENSITY_WAVES.toPrecision(1)}`,
    'Check the units of the cell and of the cutoffs.',
  );
}

const projectorsOf = ({ projectors }: Species): number =>
  projectors.reduce((sum, { l }) => sum + 2 * l + 1, 0);

export const projectorCount = ({ cell, species }: Pick<OrbitalProblem, 'cell' | 'species'>): number =>
  cell.kinds.reduce((sum, kind) => sum + projectorsOf(species[kind]), 0);

export interface RunSize {
  readonly sharedBytes: number;
  readonly threadBytes: number;
  /** Roughly the seconds of one iteration on one core. */
  readonly seconds: number;
}

export function sizeOf({
  cell,
  cutoff,
  grid,
  spinors,
  columns,
  blocks,
  modes,
  species,
  spheres,
  isResumable,
}: OrbitalProblem): RunSize {
  const waves = waveCount(cell.volume, cutoff);
  const points = meshSize(grid);
  const [shells, projectors] = [species.map(projectorsOf), projectorCount({ cell, species })];
  const inSpheres = modes.length && spheres.reduce((sum, sphere) => sum + sphere.points.length, 0);
  const block =
    16 * (waves * (spinors * columns + 3 * Math.max(...shells) + 3) + (modes.length + 1) * columns ** 2);
  return {
    // Most of what a point takes is the mixer's history.
    sharedBytes: blocks.length * block + 500 * spinors * points,
    threadBytes:
      16 * waves * (spinors * ((isResumable ? 2 : 1) * columns + 12 * groupWidth(columns)) + projectors) +
      200 * points +
      250 * columns ** 2 +
      Math.min(GATHER_BYTES, 16 * spinors * columns * inSpheres),
    seconds: blocks.length * spinors * waves * columns * (1e-7 + 2e-9 * columns),
  };
}
