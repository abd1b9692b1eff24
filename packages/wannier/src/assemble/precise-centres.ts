// Images tie within 10⁻⁵ Å, so rebuilding them needs every digit of the centres that any file has.
import { norm, toCartesian, toReduced, type Vec3 } from '@hall/core';
import { minus, rounded } from '@hall/core/internal';
import type { Geometry } from './nearest-images.js';
import type { FileContents } from './read-files.js';

/** In Å. Two files that differ by more do not hold roundings of the same centres. */
const AGREEMENT = 2e-6;

export interface RoundedGeometry extends Geometry {
  /** The most by which a coordinate of a centre may be off, in Å. */
  readonly rounding: number;
}

/** `_r.dat` has six decimals, and `_centres.xyz` has eight. */
function decimalRounding(centres: readonly Vec3[]): number {
  return centres.flat().every((x) => Math.abs(x * 1e6 - Math.round(x * 1e6)) < 1e-4) ? 5e-7 : 5e-9;
}

/** `_tb.dat` has eight significant digits. */
function significantRounding(centres: readonly Vec3[]): number {
  const largest = centres.flat().reduce((most, x) => Math.max(most, Math.abs(x)), 1);
  return 5e-9 * 10 ** Math.ceil(Math.log10(largest));
}

export function preciseCentres(
  { lattice, centres }: Geometry,
  { listedCentres, position, hamiltonian }: FileContents,
): RoundedGeometry {
  // translate_home_cell moves the listed centres by lattice vectors.
  const listed = listedCentres?.map((centre, i) =>
    minus(centre, toCartesian(rounded(toReduced(minus(centre, centres[i]), lattice)), lattice)),
  );
  if (listed?.every((centre, i) => norm(minus(centre, centres[i])) < AGREEMENT)) {
    return { lattice, centres: listed, rounding: decimalRounding(listedCentres!) };
  }
  const fromTb = position?.file === hamiltonian.file;
  return { lattice, centres, rounding: (fromTb ? significantRounding : decimalRounding)(centres) };
}
