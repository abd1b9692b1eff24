import type { BlochStates, Mat3, PlaneWaveStates, Vec3 } from '@hall/core';

/** Takes x to W x + t, in reduced coordinates. Spinors turn with it. */
export interface OrbitalOperation {
  readonly rotation: Mat3;
  readonly translation: Vec3;
  readonly timeReversal: boolean;
}

/** Energies in eV as `[spin][point][band]`. Only a collinear calculation has two spins, with ↑ first. */
export interface SpinBands {
  readonly kPoints: readonly Vec3[];
  readonly energies: readonly (readonly (readonly number[])[])[];
}

/** Kohn-Sham orbitals at enough k-points for symmetry to give those of a whole mesh. `blochStates` does that. */
export interface DftOrbitals
  extends
    SpinBands,
    Pick<BlochStates, 'name' | 'lattice' | 'atoms' | 'species' | 'mesh' | 'grid' | 'fermiEnergy' | 'notes'> {
  readonly spinors: boolean;
  /** A point of the mesh. */
  readonly shift: Vec3;
  readonly operations: readonly OrbitalOperation[];
  /** At points off the mesh. */
  readonly probes?: SpinBands;
  read(spin: number, point: number): Promise<PlaneWaveStates>;
}
