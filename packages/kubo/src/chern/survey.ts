// Finds which bands are apart on a plane, before any link is computed.
import type { Pace } from '../maps/resources.js';
import type { PlanePoint } from '../maps/types.js';
import { MarginSearch, type Margin, type Solver } from './narrow-places.js';
import type { ChernRequest } from './options.js';
import type { PlaneStates } from './plane-states.js';
import { BandExtremes } from './band-extremes.js';
import type { BandRange, ChernStatus } from './types.js';

export interface Survey {
  /** Later passes add to it, and may so change the answers below. */
  readonly spectrum: BandExtremes;
  /** Where a gap next to the group is small, and a mesh should have a point. */
  narrowPlaces(group: BandRange): PlanePoint[];
  groups(): readonly BandRange[];
  /** Why a group has no Chern number, if it has none. */
  obstacle(group: BandRange): ChernStatus | undefined;
  /** Follows the smallest gaps from the best points so far to their minima. */
  polishGaps(): Promise<void>;
}

const MOST_POLISHED = 32;

function solverOn(states: PlaneStates, spectrum: BandExtremes, pace: Pace): Solver {
  const { order, lanes } = states.batch;
  return async (points) => {
    const energies = new Float64Array(points.length * order);
    for (let first = 0; first < points.length; first += lanes) {
      const count = Math.min(lanes, points.length - first);
      for (let lane = 0; lane < count; lane++) [states.s[lane], states.t[lane]] = points[first + lane];
      states.solve(count);
      spectrum.see(count);
      const solved = states.energies.reals;
      for (let lane = 0, at = first * order; lane < count; lane++) {
        for (let band = 0; band < order; band++) energies[at++] = solved[band * lanes + lane];
      }
      if (pace.count(count)) await pace.pause();
    }
    return energies;
  };
}

export async function surveyPlane(states: PlaneStates, chern: ChernRequest, pace: Pace): Promise<Survey> {
  const { order } = states.batch;
  const { degeneracy, fermi } = chern.request;
  const [n1, n2] = chern.mesh;
  const spectrum = new BandExtremes(states);
  const solve = solverOn(states, spectrum, pace);
  const energies = await solve(
    Array.from({ length: n1 * n2 }, (_, at) => [(at % n1) / n1, Math.floor(at / n1) / n2]),
  );
  const filled = Math.round(energies.filter((energy) => energy < fermi[0]).length / (n1 * n2));

  function groups(): readonly BandRange[] {
    if (chern.groups !== 'isolated') return chern.groups === 'filled' ? [[1, filled]] : chern.groups;
    const ends = [...spectrum.gaps.keys()].filter((band) => spectrum.gaps[band] > degeneracy);
    return ends.slice(1).map((last, i) => [ends[i] + 1, last]);
  }

  function obstacle([first, last]: BandRange): ChernStatus | undefined {
    if (Math.min(spectrum.gaps[first - 1], spectrum.gaps[last]) <= degeneracy) return 'touching';
    const crosses = spectrum.lowest.some(
      (lowest, band) => lowest < fermi[0] && spectrum.highest[band] >= fermi[0],
    );
    return chern.groups === 'filled' && crosses ? 'metallic' : undefined;
  }

  const search = new MarginSearch(solve, chern.mesh, energies, degeneracy);
  const above = new Map<number, PlanePoint[]>();
  const gapAbove =
    (band: number): Margin =>
    (e, at) =>
      e[at + band] - e[at + band - 1];
  const edges = () =>
    [...new Set(groups().flatMap(([first, last]) => [first - 1, last]))].filter(
      (band) => band > 0 && band < order,
    );
  for (const band of edges()) above.set(band, await search.narrowPlaces(gapAbove(band)));
  if (chern.groups === 'filled') {
    // A small pocket of electrons or holes can hide between the points too.
    const pockets = new MarginSearch(solve, chern.mesh, energies, 0);
    const holes: Margin = (e, at) => fermi[0] - e[at + filled - 1];
    const electrons: Margin = (e, at) => e[at + filled] - fermi[0];
    if (filled > 0) await pockets.narrowPlaces(holes);
    if (filled < order) await pockets.narrowPlaces(electrons);
  }
  const narrowPlaces = ([first, last]: BandRange) =>
    [first - 1, last].flatMap((band) => above.get(band) ?? []);

  async function polishGaps(): Promise<void> {
    const { gaps, places } = spectrum;
    for (const band of edges()
      .sort((a, b) => gaps[a] - gaps[b])
      .slice(0, MOST_POLISHED))
      await search.descend(gapAbove(band), [places[2 * band], places[2 * band + 1]]);
  }

  return { spectrum, narrowPlaces, groups, obstacle, polishGaps };
}
