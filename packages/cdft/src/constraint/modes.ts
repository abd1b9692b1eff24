// λ has the symmetry of the run, so it is a sum of a few orthonormal modes. A mode's operator is invariant,
// and its sum over the irreducible k-points is that over all.
import { dot, type Vec3 } from '@hall/core';
import { minus, plus, scaled } from '@hall/core/math';
import type { MomentMode } from '../orbitals/problem.js';
import { type Group, symmetrised } from '../setup/symmetry.js';
import { type Target, ZERO } from './targets.js';

export const amplitudeOf = (mode: MomentMode, vectors: readonly Vec3[]): number =>
  mode.reduce((sum, { atom, vector }) => sum + dot(vector, vectors[atom]), 0);

/** The vector on each atom of Σ_c amplitude_c mode_c. */
export function superposed(
  modes: readonly MomentMode[],
  amplitudes: ArrayLike<number>,
  atoms: number,
): Vec3[] {
  const sums = Array<Vec3>(atoms).fill(ZERO);
  modes.forEach((mode, c) => {
    for (const { atom, vector } of mode) sums[atom] = plus(sums[atom], scaled(vector, amplitudes[c]));
  });
  return sums;
}

export function momentModes(targets: readonly Target[], group: Group, components: number): MomentMode[] {
  const modes: MomentMode[] = [];
  targets.forEach(({ axes }, atom) => {
    if (group.operations.some(({ images }) => images[atom] < atom)) return;
    const first = modes.length;
    for (const axis of axes) {
      const seed = targets.map((_, other): Vec3 =>
        other !== atom ? ZERO : components === 3 ? axis : [0, 0, axis[2]],
      );
      let vectors = symmetrised(group, 'spin', seed);
      for (const mode of modes.slice(first)) {
        const known = superposed([mode], [amplitudeOf(mode, vectors)], targets.length);
        vectors = vectors.map((vector, i) => minus(vector, known[i]));
      }
      const size = Math.hypot(...vectors.flat());
      // Of three orthonormal axes, one has a large share of any mode that is still missing.
      if (size * Math.sqrt(new Set(group.operations.map(({ images }) => images[atom])).size) < 0.01) continue;
      modes.push(
        vectors.flatMap((vector, i) =>
          vector.some(Boolean) ? [{ atom: i, vector: scaled(vector, 1 / size) }] : [],
        ),
      );
    }
  });
  return modes;
}
