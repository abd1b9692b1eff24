// What is known of the bands before a zone sum: their ranges, and the true edges of the gaps near the Fermi levels.
import { norm, reciprocalLattice, vec3, type BlochModel, type Vec3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { flatAxes } from '../automatic-mesh.js';
import { countBelow } from '../neighbours.js';
import { energiesOf } from './energies.js';
import { Landscape, type Height } from './landscape.js';

/** By the axes with dispersion. They hold the halves and thirds of the zone, where most bands have their edges. */
const MESHES = { few: [1, 96, 36, 12], many: [1, 24, 12, 6] };
const FEW_ORBITALS = 24;

/** A large cell has narrow bands, and each point is dear. */
// prettier-ignore
const FEW_POINTS: Vec3[] = [[0, 0, 0], [0.5, 0.5, 0.5], [0.5, 0.19, 0.31]];

/** The valleys of a band that are searched for its edge. */
const MOST_VALLEYS = 8;

/** In eV: the least precision of an edge, and an energy beyond any band. */
const [FINEST, FAR] = [1e-7, 1e9];

/** The lowest `bands` stay below `from`, and the others above `to`. In a semimetal the two overlap a little. */
export interface Gap {
  readonly bands: number;
  readonly from: number;
  readonly to: number;
}

/** JSON, which a run folder keeps. */
export interface BandSurvey {
  /** The extremes of each band on a coarse mesh. */
  readonly lowest: readonly number[];
  readonly highest: readonly number[];
  /** In eV Å: that of a cosine of the band's width. */
  readonly speeds: readonly number[];
  /** In ascending order. Those below and above all bands count too. */
  readonly gaps: readonly Gap[];
}

/** There is none for a large cell. */
export function landscapeOf(
  model: BlochModel,
  backend: Backend,
  normalAxis = model.dimensions === 2 ? 2 : undefined,
): Landscape | undefined {
  const order = model.centres.length;
  if (order > LARGEST_LANE_ORDER) return undefined;
  const flat = flatAxes(model, { normalAxis });
  const count = MESHES[order <= FEW_ORBITALS ? 'few' : 'many'][3 - flat.length];
  return new Landscape(
    energiesOf(model, backend),
    vec3((axis) => (flat.includes(axis) ? 1 : count)),
  );
}

/** A bound under the least height. `precision` is that which is wanted at a height. */
function leastHeight(landscape: Landscape, heightOf: Height, precision: (height: number) => number): number {
  let least = Infinity;
  for (const [index, start] of landscape.valleys(heightOf).entries()) {
    if (start.height - start.rise >= least) break;
    const found =
      index < MOST_VALLEYS
        ? landscape.descend(
            heightOf,
            start.k,
            ({ height, rise }) => height - rise >= least || rise <= precision(height),
          )
        : start;
    least = Math.min(least, found.height - found.rise);
  }
  return least;
}

/** `levels` ascend. An edge is found to a small part of its distance from them, or of the `smearing`. */
export function surveyBands(
  model: BlochModel,
  backend: Backend,
  { levels, smearing }: { levels: readonly number[]; smearing: number },
  landscape = landscapeOf(model, backend),
): BandSurvey {
  const spectra = landscape?.spectra ?? energiesOf(model, backend)(FEW_POINTS);
  const [lowest, highest] = [Math.min, Math.max].map((extreme) =>
    Array.from(spectra[0], (first, band) =>
      spectra.reduce((own, energies) => extreme(own, energies[band]), first),
    ),
  );
  const period = Math.max(...reciprocalLattice(model.lattice).map(norm));
  const speeds = lowest.map((least, band) => (Math.PI * (highest[band] - least)) / period);
  if (!landscape) return { lowest, highest, speeds, gaps: [] };

  const distance = (energy: number) => {
    const above = countBelow(levels, energy);
    return Math.min(energy - (levels[above - 1] ?? -FAR), (levels[above] ?? FAR) - energy);
  };
  /** The bottom of a band for the sign 1, and its top for −1. */
  const edge = (band: number, sign: 1 | -1) =>
    lowest[band] === undefined
      ? sign * FAR
      : sign *
        leastHeight(
          landscape,
          (energies) => sign * energies[band],
          (height) => Math.max(distance(sign * height), smearing) / 10 + FINEST,
        );
  const width = (band: number) => highest[band] - lowest[band] || 0;
  const gaps = Array.from({ length: lowest.length + 1 }, (_, bands) => bands).flatMap((bands) => {
    const [from, to] = [highest[bands - 1] ?? -FAR, lowest[bands] ?? FAR];
    const isNear = (energy: number, band: number) => distance(energy) < width(band) / 2 + 10 * smearing;
    const isOpen = to - from > -Math.min(width(bands - 1), width(bands)) / 20;
    const isWanted =
      isNear(from, bands - 1) || isNear(to, bands) || countBelow(levels, from) < countBelow(levels, to);
    return isOpen && isWanted ? [{ bands, from: edge(bands - 1, -1), to: edge(bands, 1) }] : [];
  });
  return { lowest, highest, speeds, gaps };
}
