import { toCartesian, transpose, type Mat3 } from '@hall/core';
import { latticeGroup, reciprocalRotation, type PointOperation } from '@hall/symmetry/point-groups';
import { PROBE_POINTS } from '@hall/zone';
import type { Energies } from './energies.js';

/** In eV: far less than a band changes from one point of a mesh to the next. */
const TOLERANCE = 0.01;

/** The operations of the lattice that nearly keep the bands below an energy, and the first above it. */
export function bandSymmetry(energies: Energies, lattice: Mat3, highest: number): PointOperation[] {
  const points = PROBE_POINTS.slice(0, 2);
  const originals = energies(points);
  return latticeGroup(lattice).filter((operation) => {
    const rows = transpose(reciprocalRotation(operation));
    return energies(points.map((k) => toCartesian(k, rows))).every((spectrum, point) =>
      spectrum.every(
        (energy, n) => spectrum[n - 1] > highest || Math.abs(energy - originals[point][n]) < TOLERANCE,
      ),
    );
  });
}
