// Point ions in a uniform background: E = Σ′ Z_I Z_J/|τ_I − τ_J + R|, split by erfc(ηr) and erf(ηr).
import type { Vec3 } from '@hall/core';
import { minus, pairsWithin, plus, scaled } from '@hall/core/math';
import erf from '@stdlib/math-base-special-erf';
import type { Cell } from '../basis/cell.js';
import { structurePhases, wavesWithin } from '../basis/waves.js';

/** Both sums end where their Gaussians have fallen to exp(−REACH²). */
const REACH = 5.6;

export function ewald(cell: Cell, charges: readonly number[]): { energy: number; forces: Vec3[] } {
  const { volume, positions } = cell;
  const eta = 2.5 * (charges.length / volume ** 2) ** (1 / 6);
  const sum = (power: number) => charges.reduce((total, charge) => total + charge ** power, 0);
  let energy = (-2 * eta * sum(2)) / Math.sqrt(Math.PI) - (Math.PI * sum(1) ** 2) / (volume * eta ** 2);
  const forces = positions.map((): Vec3 => [0, 0, 0]);

  for (const { from, to, vector, distance } of pairsWithin(cell, REACH / eta)) {
    const product = charges[from] * charges[to];
    const screened = (1 - erf(eta * distance)) / distance;
    const fall = screened + ((2 * eta) / Math.sqrt(Math.PI)) * Math.exp(-((eta * distance) ** 2));
    energy += product * screened;
    forces[from] = minus(forces[from], scaled(vector, (2 * product * fall) / distance ** 2));
  }

  const waves = wavesWithin(cell, (2 * eta * REACH) ** 2, [0, 0, 0], true);
  const phases = positions.map((position) => structurePhases(waves, position));
  for (let g = 1; g < waves.count; g++) {
    const weight = (8 * Math.PI * Math.exp(-waves.squares[g] / (4 * eta ** 2))) / (volume * waves.squares[g]);
    const [re, im] = [0, 1].map((part) =>
      phases.reduce((s, phase, i) => s + charges[i] * phase[2 * g + part], 0),
    );
    const vector: Vec3 = [waves.vectors[3 * g], waves.vectors[3 * g + 1], waves.vectors[3 * g + 2]];
    energy += weight * (re * re + im * im);
    phases.forEach((phase, i) => {
      const push = 2 * weight * charges[i] * (phase[2 * g] * im - phase[2 * g + 1] * re);
      forces[i] = plus(forces[i], scaled(vector, push));
    });
  }
  return { energy, forces };
}
