// Where two bands touch at the Fermi level, at a point of a sheet or along a line of a crystal, the weakest term opens
// a gap that holds a whole quantum. No symmetry that holds only nearly can be relied on then.
import { norm, type Vec3 } from '@hall/core';
import { minus, plus } from '@hall/core/math';
import type { BandSurvey } from './band-survey.js';
import type { Landscape, Valley } from './landscape.js';

/** In eV: gaps up to this are narrow, and a level this close to one feels it. */
const [NARROW, NEAR] = [0.05, 0.1];

/** In eV: a nodal line counts where it is this flat. */
const FLAT = 0.01;

/** In reduced coordinates: the search for more of a line starts this far off. */
const ASIDE = 0.06;
const MOST_VALLEYS = 4;

export function touchesAtLevel(landscape: Landscape, survey: BandSurvey, levels: readonly number[]): boolean {
  const dimensions = landscape.mesh.filter((count) => count > 1).length;
  const isNear = (low: number, high: number, reach = NEAR) =>
    levels.some((level) => level > low - reach && level < high + reach);
  // A line through a metal's Fermi level meets it only at points.
  const candidates =
    dimensions === 3
      ? survey.gaps.filter(({ from, to }) => to - from < NARROW && isNear(from, to)).map(({ bands }) => bands)
      : [...survey.lowest.keys()].filter((n) => n > 0 && isNear(survey.lowest[n], survey.highest[n - 1]));

  return candidates.some((n) => {
    const gap = (energies: Float64Array) => energies[n] - energies[n - 1];
    // Kramers pairs have no gap to open.
    if (dimensions < 2 || landscape.spectra.every((energies) => gap(energies) < FLAT / 10)) return false;
    const tipFrom = (k: Vec3) =>
      landscape.descend(gap, k, ({ height, rise }) => rise < FLAT / 2 || height - rise > NARROW);
    const holds = ({ height, energies }: Valley, reach: number) =>
      height < NARROW && isNear(energies[n - 1], energies[n], reach);
    return landscape
      .valleys(gap)
      .slice(0, MOST_VALLEYS)
      .some(({ k, height, rise }) => {
        if (height - rise > NARROW) return false;
        const tip = tipFrom(k);
        if (dimensions === 2 || !holds(tip, NEAR)) return holds(tip, NEAR);
        const steps = [0, 1, 2].flatMap((axis) =>
          [-ASIDE, ASIDE].map((step) => [0, 0, 0].with(axis, step) as unknown as Vec3),
        );
        const places = [tip.k];
        for (const other of steps.map((step) => tipFrom(plus(tip.k, step)))) {
          const isLevel = Math.abs(other.energies[n] - tip.energies[n]) < FLAT;
          if (isLevel && places.every((known) => norm(minus(known, other.k)) > ASIDE / 3))
            places.push(other.k);
        }
        return places.length > 2;
      });
  });
}
