// What tells a real term from noise. Magnetism can be weaker than the noise of a poor model, but it differs in
// kind: noise is spread over all hoppings, and exchange adds up on the sites. Any other real term leaves a large
// subgroup far more exact than the rest, and lies on short bonds, unlike the error of a truncated Fourier sum.
import { isUnitMatrix } from '@hall/core/math';
import { compose, type PointOperation } from '@hall/symmetry/point-groups';
import type { Violation } from './violation.js';

/** Between the noise of a badly broken model of Pt, 0.046, and the magnetism of Fe, 0.15. */
export const DEFAULT_THRESHOLD = 0.08;

/** A change of the exchange field, in eV, is never magnetism below `least` and always above `certain`. */
export const EXCHANGE = { least: 1e-4, certain: 0.025, shareOfViolation: 0.2 };

/** How many times better its subgroup holds; its least size in eV; its longest range, in units of that of H. */
export const REAL_TERM = { contrast: 10, least: 4e-6, range: 2.5 };

export const isMagnetic = ({ exchange, energy }: Violation): boolean =>
  exchange > EXCHANGE.certain || exchange > Math.max(EXCHANGE.least, EXCHANGE.shareOfViolation * energy);

/** Noise can keep inversion, time reversal and the mirror of a sheet by construction, so those prove nothing. */
export const isLargeSubgroup = (subgroup: readonly PointOperation[], order: number): boolean =>
  (subgroup.length > 2 && 3 * subgroup.length >= order) ||
  subgroup.some((operation) => !isUnitMatrix(compose(operation, operation).rotation));
