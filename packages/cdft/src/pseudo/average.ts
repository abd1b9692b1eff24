import { InputError } from '@hall/core';
import { sumOf } from '@hall/core/math';
import type { Pseudopotential, RadialFunction } from './types.js';

/**
 * A fully relativistic file without its spin-orbit coupling, as pw.x takes it. The projectors of j = l ± ½
 * merge with the weights w = (j + ½)/(2l + 1): D = Σ w D_j and β = Σ w √(D_j/D) β_j.
 */
export function averagedOverJ(pseudo: Pseudopotential): Pseudopotential {
  const { projectors, coupling } = pseudo;
  if (projectors.every(({ j }) => j === undefined)) return pseudo;
  const refusal = new InputError(
    'the projectors of j = l ± 1/2 cannot be averaged',
    'Turn spin-orbit coupling on, or take a scalar-relativistic file.',
    { file: pseudo.file },
  );
  if (coupling.some((row, i) => row.some((value, j) => i !== j && value !== 0))) throw refusal;
  const merged: { beta: RadialFunction; strength: number }[] = [];
  for (let first = 0; first < projectors.length; first += projectors[first].l === 0 ? 1 : 2) {
    const { l } = projectors[first];
    const workers = l === 0 ? [first] : [first, first + 1];
    const weights = workers.map((i) =>
      projectors[i]?.l === l ? (projectors[i].j! + 0.5) / (2 * l + 1) : NaN,
    );
    if (!(Math.abs(sumOf(weights) - 1) < 1e-9)) throw refusal;
    const strength = workers.reduce((sum, i, at) => sum + weights[at] * coupling[i][i], 0);
    const factors = workers.map((i, at) => weights[at] * Math.sqrt(coupling[i][i] / strength));
    if (!factors.every(Number.isFinite)) throw refusal;
    const length = Math.max(...workers.map((i) => projectors[i].values.length));
    const values = Array.from({ length }, (_, point) =>
      workers.reduce((sum, i, at) => sum + factors[at] * (projectors[i].values[point] ?? 0), 0),
    );
    merged.push({ beta: { l, values }, strength });
  }
  return {
    ...pseudo,
    projectors: merged.map(({ beta }) => beta),
    coupling: merged.map(({ strength }, i) => merged.map((_, j) => (i === j ? strength : 0))),
  };
}
