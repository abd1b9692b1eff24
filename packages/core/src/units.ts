/** In eV (CODATA 2018). */
export const RYDBERG = 13.605693122994;

/** In radians. */
export const DEGREE = Math.PI / 180;
