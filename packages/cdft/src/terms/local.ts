// The local part of the pseudopotentials: E = ∫ V n d³r.
import { formFactors, type FormFactors } from '../basis/atomic-fields.js';
import type { FieldGrid } from '../basis/field-grid.js';
import type { Species } from '../pseudo/species.js';

/** −2Z erf(r)/r has the transform −8πZ exp(−G²/4)/G². Its divergence cancels those of Hartree's and Ewald's terms. */
export function localFormFactors(grid: FieldGrid, species: readonly Species[]): FormFactors {
  const shortRange = formFactors(
    grid,
    species.map((kind) => kind.shortRange),
  );
  return species.map(({ valence, localOffset }, kind) =>
    grid.waves.squares.map((square, g) =>
      g === 0 ? localOffset : shortRange[kind]![g] - (8 * Math.PI * valence * Math.exp(-square / 4)) / square,
    ),
  );
}
