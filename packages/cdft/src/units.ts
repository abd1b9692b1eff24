// Inside this package energies are in Ry and lengths in bohr, so ħ²/2m = 1 and e² = 2. Its interface has eV and Å.

/** In eV (CODATA 2018). */
export const RYDBERG = 13.605693122994;

export const DEGREE = Math.PI / 180;
