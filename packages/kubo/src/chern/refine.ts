// Refines the mesh of one plane until its integers can be trusted. Whole lines are added, so that each link
// still borders two plaquettes and the sum stays an integer, however sharp the peak that they close in on.
import type { Pace } from '../maps/resources.js';
import type { PlanePoint } from '../maps/types.js';
import { ADMISSIBLE, measureLinks, type GroupFlux, type Lines } from './links.js';
import type { ChernRequest } from './options.js';
import type { PlaneStates } from './plane-states.js';
import type { Survey } from './survey.js';
import type { BandRange } from './types.js';

/** Lines closer than this are one: rounding would blur the states between them. */
const FINEST = 1e-12;

/** The groups share their eigenstates on meshes of up to this many times the starting points. */
const SHARED_GROWTH = 16;

export interface Measured extends GroupFlux {
  readonly mesh: readonly [number, number];
  readonly integer: number;
  /** Whether the mesh is admissible for the group. */
  readonly admissible: boolean;
  /** Whether it is, and halves every step of an admissible mesh with the same integer. */
  readonly converged: boolean;
}

const plaquettes = ([s, t]: Lines) => (s.length - 1) * (t.length - 1);

/** The uniform mesh, with lines through the narrow places, where a whole turn of the states could hide. */
function startingLines({ mesh }: ChernRequest, narrowPlaces: readonly PlanePoint[]): Lines {
  const [s, t] = mesh.map((count, axis) =>
    [
      ...Array.from({ length: count + 1 }, (_, i) => i / count),
      ...narrowPlaces.map((place) => place[axis] - Math.floor(place[axis])).filter((x) => x < 1 - 1e-6),
    ]
      .sort((a, b) => a - b)
      .filter((x, i, all) => i === 0 || x - all[i - 1] > 1e-7),
  );
  return [s, t];
}

function halved(lines: Lines, wanted: (axis: number, interval: number) => boolean): Lines {
  const [s, t] = lines.map((line, axis) =>
    line.flatMap((x, i) => (line[i + 1] - x > FINEST && wanted(axis, i) ? [x, (x + line[i + 1]) / 2] : [x])),
  );
  return [s, t];
}

/** Returns the last measurement of each group, if it had one. */
export async function refinePlane(
  states: PlaneStates,
  chern: ChernRequest,
  survey: Survey,
  pace: Pace,
): Promise<(group: BandRange) => Measured | undefined> {
  const results = new Map<string, Measured>();
  const measured = (group: BandRange) => results.get(group.join());
  const isOpen = (group: BandRange) => !survey.obstacle(group) && !measured(group)?.converged;

  async function refine(candidates: readonly BandRange[], cap: number): Promise<void> {
    let groups = candidates.filter(isOpen);
    let lines = startingLines(chern, groups.flatMap(survey.narrowPlaces));
    for (let isCheck = false; groups.length > 0 && plaquettes(lines) <= cap; groups = groups.filter(isOpen)) {
      const { fluxes, coarse } = await measureLinks(states, lines, groups, survey.spectrum, pace);
      const mesh = [lines[0].length - 1, lines[1].length - 1] as const;
      fluxes.forEach((flux, g) => {
        const integer = Math.round(flux.total / (2 * Math.PI));
        const admissible = flux.largest <= ADMISSIBLE.flux && flux.smallestOverlap >= ADMISSIBLE.overlap;
        const before = measured(groups[g]);
        const agrees = isCheck && before?.admissible === true && before.integer === integer;
        results.set(groups[g].join(), {
          ...flux,
          mesh,
          integer,
          admissible,
          converged: admissible && agrees,
        });
      });
      const sharper = halved(lines, (axis, interval) => coarse[axis][interval] === 1);
      // Sharpening leaves room for the check, so that one hard group does not cost the others their answer.
      isCheck = plaquettes(sharper) === plaquettes(lines) || 4 * plaquettes(sharper) > cap;
      lines = isCheck ? halved(lines, () => true) : sharper;
    }
  }

  const shared = Math.min(SHARED_GROWTH * chern.mesh[0] * chern.mesh[1], chern.maxPoints);
  if (survey.groups().length > 1) await refine(survey.groups(), shared);
  // Each of the rest gets lines of its own. A touching that they reveal makes a new, larger group.
  const tried = new Set<string>();
  const untried = () => survey.groups().find((group) => !tried.has(group.join()));
  for (let group; (group = untried());) {
    tried.add(group.join());
    await refine([group], chern.maxPoints);
    if (!untried()) await survey.polishGaps();
  }
  return measured;
}
