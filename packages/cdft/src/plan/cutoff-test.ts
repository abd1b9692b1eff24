// The cutoff of a pseudopotential that suggests none. The error of the energy comes from the core, and so hardly
// depends on the surroundings: one atom in a small cell, at one k-point and without spin, stands for any crystal.
import { InputError, type Mat3, RYDBERG, type Vec3 } from '@hall/core';
import type { DftControl } from '../control.js';
import type { Pseudopotential } from '../pseudo/types.js';
import { runDft } from '../run.js';
import type { DftState } from '../types.js';

/** In Ry. */
const CUTOFFS = [20, 30, 40, 50, 60, 70, 80, 90, 100, 115, 130, 150, 175, 200, 230, 260];

/** In eV: what the next two cutoffs may change the energy by. */
const SETTLED = 0.005;

/** An fcc lattice with bonds of 2.8 Å. */
const LATTICE: Mat3 = [
  [0, 2, 2],
  [2, 0, 2],
  [2, 2, 0],
];

/** Baldereschi's mean-value point. */
const K_POINT: Vec3 = [0.1477, 0.3112, 0.4588];

/** In eV. */
export async function testedCutoff(pseudo: Pseudopotential, control: DftControl = {}): Promise<number> {
  const energies: number[] = [];
  let start: DftState | undefined;
  for (const [step, cutoff] of CUTOFFS.entries()) {
    const { result, state } = await runDft(
      {
        lattice: LATTICE,
        atoms: [{ species: 'X', position: [0, 0, 0] }],
        pseudopotentials: { X: pseudo },
        cutoff: cutoff * RYDBERG,
        kPoints: { points: [K_POINT] },
        smearing: { kind: 'gaussian', width: 1 },
        tolerance: SETTLED / 100,
      },
      { ...control, start },
    );
    start = state;
    const last = [...energies.slice(-2), result.energy.value];
    if (step >= 2 && Math.max(...last) - Math.min(...last) < SETTLED) return CUTOFFS[step - 2] * RYDBERG;
    energies.push(result.energy.value);
  }
  throw new InputError(
    `the energy with this pseudopotential has not settled at ${CUTOFFS.at(-1)} Ry`,
    'Take a softer one, or give the `cutoff`.',
    { file: pseudo.file },
  );
}
