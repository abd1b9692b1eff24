// First orbitals: those of the atoms, then smooth noise. A little noise in all breaks every symmetry.
import { addTo, dotProduct, uniformNumbers } from '@hall/core/math';
import type { Bundles } from '@hall/linalg/kernels';
import type { OrbitalBasis } from './basis.js';
import type { OrbitalProblem } from './problem.js';

const NOISE = 0.03;

export function guessOrbitals({ species, spinors }: OrbitalProblem, basis: OrbitalBasis, x: Bundles): void {
  const { count, squares } = basis.waves;
  const random = uniformNumbers(count);
  const envelope = squares.map((square) => 1 / (1 + square) ** 2);
  const scale = Math.sqrt(6 / dotProduct(envelope, envelope));
  const values = new Float64Array(2 * count);
  const atomic = basis.onAtoms(species.map(({ orbitals }) => orbitals));
  x.clear();
  for (let column = 0; column < x.columns; column += spinors) {
    const { value: orbital } = atomic.next();
    const size = orbital ? NOISE * scale : scale;
    for (let at = 0; at < values.length; at++) values[at] = size * envelope[at >> 1] * (random() - 0.5);
    if (orbital) addTo(values, orbital);
    // Both spins get the same function, so the span does not depend on the axis of the moments.
    for (let s = 0; s < spinors; s++)
      x.part(s * basis.rows, basis.rows).writeColumn(column + s, values, count);
  }
}
