// A pseudopotential in reciprocal space. Each table is 4π ∫ r² f(r) j_l(qr) dr.
import { besselTable, interpolate, type RadialTable, simpsonWeight } from '@hall/core/radial';
import erf from '@stdlib/math-base-special-erf';
import { averagedOverJ } from './average.js';
import type { Pseudopotential, RadialFunction } from './types.js';

/** Integrals end here, in bohr, as in pw.x: further out, r V + 2Z is noise. */
const LAST_RADIUS = 10;

export interface Shell {
  readonly l: number;
  readonly j?: number;
  readonly table: RadialTable;
}

export interface Species {
  readonly valence: number;
  /** Of V + 2Z erf(r)/r, which has a short range. */
  readonly shortRange: RadialTable;
  /** ∫ (V + 2Z/r) d³r */
  readonly localOffset: number;
  /** Of the neutral atom, even if the file is that of an ion. */
  readonly atomicDensity: RadialTable;
  readonly coreDensity?: RadialTable;
  /** The density of one electron in the shell that is likeliest to be magnetic. */
  readonly spinShape: RadialTable;
  readonly projectors: readonly Shell[];
  readonly coupling: Pseudopotential['coupling'];
  /** The occupied orbitals, for a first guess. */
  readonly orbitals: readonly Shell[];
}

function holding(density: RadialTable, electrons: number): RadialTable {
  const scale = electrons / (interpolate(density, 0) || 1);
  return density.map((value) => scale * value);
}

function transform(pseudo: Pseudopotential, orbitalReach: number, densityReach: number): Species {
  const { radii, steps, valence, local, coreDensity, projectors } = pseudo;
  const beyond = radii.findIndex((r) => r > LAST_RADIUS);
  const count = beyond < 0 ? radii.length : beyond + 1;
  const weighted = (f: (r: number, i: number) => number, points = count) =>
    radii.slice(0, points).map((r, i) => 4 * Math.PI * simpsonWeight(i, points) * steps[i] * f(r, i));
  const density = (f: (r: number, i: number) => number) => besselTable(0, radii, weighted(f), densityReach);
  const shell = ({ l, j, values }: RadialFunction, points: number): Shell => ({
    l,
    j,
    table: besselTable(
      l,
      radii,
      weighted((r, i) => r * (values[i] ?? 0), points),
      orbitalReach,
    ),
  });
  const projectorPoints = Math.max(...projectors.map(({ values }) => values.length));
  const occupied = pseudo.orbitals.filter(({ occupation }) => occupation > 0);
  const orbitals = occupied.filter(({ l, j }, i) =>
    occupied.slice(0, i).every((other) => other.l !== l || other.j === j),
  );
  const magnetic = orbitals.toSorted((a, b) => a.l - b.l).at(-1);
  const atomicDensity = density((_, i) => pseudo.atomicDensity[i] / (4 * Math.PI));
  const spinShape = magnetic ? density((_, i) => magnetic.values[i] ** 2) : atomicDensity;
  return {
    valence,
    shortRange: density((r, i) => r * (r * local[i] + 2 * valence * erf(r))),
    localOffset: weighted((r, i) => r * (r * local[i] + 2 * valence)).reduce((a, b) => a + b),
    atomicDensity: holding(atomicDensity, valence),
    coreDensity: coreDensity && density((r, i) => r * r * coreDensity[i]),
    spinShape: holding(spinShape, 1),
    projectors: projectors.map((beta) => shell(beta, projectorPoints)),
    coupling: pseudo.coupling,
    orbitals: orbitals.map((chi) => shell(chi, count)),
  };
}

const known = new WeakMap<Pseudopotential, { key: string; species: Species }>();

/** The points of a scan share their tables. */
export function speciesOf(
  pseudo: Pseudopotential,
  cutoff: number,
  densityCutoff: number,
  spinOrbit: boolean,
): Species {
  const key = [cutoff, densityCutoff, spinOrbit].join();
  if (known.get(pseudo)?.key !== key) {
    const used = spinOrbit ? pseudo : averagedOverJ(pseudo);
    known.set(pseudo, { key, species: transform(used, Math.sqrt(cutoff), Math.sqrt(densityCutoff)) });
  }
  return known.get(pseudo)!.species;
}
