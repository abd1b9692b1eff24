// Compares an exchange model with the DFT bands of a magnet, as tools/skyrmion/make-mn-layer.sh writes them.
import { inverse, toCartesian } from '@hall/core';
import { magneticSupercell, spinTexture } from '@hall/skyrmion';
import { bands } from '@hall/wannier';

/** Band by band from the lowest, on the same absolute scale, for the DFT states within `window` eV of their Fermi level. */
export function bandErrors(exchange, { lattice, positions, spins, kPoints, energies, fermi }, window) {
  const matrix = lattice.map((row) =>
    toCartesian(row, inverse(exchange.lattice)).map((x) => Math.round(x) + 0),
  );
  const spinAt = (place) => {
    const reduced = toCartesian(place, inverse(lattice));
    const isHere = (position) =>
      position.every((x, axis) => Math.abs(Math.sin(Math.PI * (x - reduced[axis]))) < 1e-3);
    return spins[positions.findIndex(isHere)];
  };
  const model = magneticSupercell(exchange, spinTexture(exchange, matrix, spinAt));
  const errors = bands(model, kPoints).value.flatMap((own, point) =>
    energies[point].flatMap((energy, band) =>
      Math.abs(energy - fermi) <= window ? [own[band] - energy] : [],
    ),
  );
  return {
    states: errors.length,
    mean: errors.reduce((sum, error) => sum + error) / errors.length,
    rms: Math.hypot(...errors) / Math.sqrt(errors.length),
    largest: Math.max(...errors.map(Math.abs)),
  };
}
