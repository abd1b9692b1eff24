import { BOLTZMANN, ELEMENTARY_CHARGE } from '@hall/core';

/** In kg (CODATA 2018). */
export const ATOMIC_MASS = 1.6605390666e-27;

/** In J s. */
export const HBAR = 6.62607015e-34 / (2 * Math.PI);

/** In J/K. */
export const K_B = BOLTZMANN * ELEMENTARY_CHARGE;

/** The unit of frequency inside this package, √(eV/(Å² u)), in rad/s. */
export const NATURAL_FREQUENCY = Math.sqrt(ELEMENTARY_CHARGE / (1e-20 * ATOMIC_MASS));

/** That unit in cm⁻¹. */
export const WAVENUMBERS = NATURAL_FREQUENCY / (2 * Math.PI * 2.99792458e10);

/** e²/4πε₀ in eV Å (CODATA 2018). */
export const COULOMB = 14.3996454784;
