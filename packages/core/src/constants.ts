// The 2019 SI fixes e, h and k_B exactly.
export const ELEMENTARY_CHARGE = 1.602176634e-19;
const PLANCK = 6.62607015e-34;

/** e²/h in siemens. */
export const E2_OVER_H = ELEMENTARY_CHARGE ** 2 / PLANCK;

/** k_B in eV/K. */
export const BOLTZMANN = 1.380649e-23 / ELEMENTARY_CHARGE;

/** The Bohr radius in Å (CODATA 2018). */
export const BOHR = 0.529177210903;

/** The Rydberg in eV (CODATA 2018). */
export const RYDBERG = 13.605693122994;

/** One degree in radians. */
export const DEGREE = Math.PI / 180;
