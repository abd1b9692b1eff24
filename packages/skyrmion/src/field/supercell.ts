// The cell of the runs with random spins, where the user names none.
import { norm, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellsWithin, minus, plus } from '@hall/core/math';
import { nearestCell } from '../texture/cell.js';
import type { MagneticCrystal } from '../types.js';

/** In units of the shortest lattice vector: how far a site's neighbour may be, and how long a vector that is doubled. */
const [NEIGHBOUR, SHORT] = [1.1, 1.5];

/**
 * A cell in which neighbouring spins can differ. It is the primitive one if they are different sites, and otherwise
 * has the short lattice vectors doubled, the shortest first, for as long as it holds at most `mostSpins`.
 */
export function supercellForFit(crystal: MagneticCrystal, mostSpins = Infinity): Vec3 {
  const { lattice, dimensions, sites } = crystal;
  const lengths = lattice.slice(0, dimensions).map(norm);
  const shortest = Math.min(...lengths);
  const cells = cellsWithin(1).filter((cell) => dimensions === 3 || cell[2] === 0);
  const isNear = (step: Vec3) =>
    cells.some(
      (cell) =>
        norm(toCartesian(plus(minus(step, nearestCell(crystal, step)), cell), lattice)) <
        NEIGHBOUR * shortest,
    );
  if (sites.some((site, index) => sites.slice(0, index).some((other) => isNear(minus(site, other)))))
    return [1, 1, 1];
  // Lengths that differ only by rounding keep their order.
  const axes = [...lengths.keys()]
    .filter((axis) => lengths[axis] < SHORT * shortest * (1 + 1e-3))
    .sort((a, b) => (Math.abs(lengths[a] - lengths[b]) < 1e-3 * shortest ? a - b : lengths[a] - lengths[b]));
  const doubled = axes.filter((_, rank) => rank === 0 || sites.length * 2 ** (rank + 1) <= mostSpins);
  return vec3((axis) => (doubled.includes(axis) ? 2 : 1));
}
