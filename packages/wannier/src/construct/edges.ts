// Where the edges of a window may lie among the levels, and how messages name them.

/** In eV. Levels closer than this at one k-point are a multiplet, and an edge keeps a tenth of it from every level. */
export const MULTIPLET = 1e-3;

export type Edges = [number, number];
export type Energies = readonly ArrayLike<number>[];

/** The bands from `first` up to, but not including, `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

export function spanOf(levels: ArrayLike<number>, [low, high]: Edges): Span {
  const count = (below: (energy: number) => boolean) => Array.from(levels).filter(below).length;
  return { first: count((energy) => energy < low), end: count((energy) => energy <= high) };
}

/** Below this, every state is known at every k-point. */
export const ceilingOf = (energies: Energies): number =>
  energies.reduce((least, levels) => Math.min(least, levels[levels.length - 1]), Infinity);

/** In eV. Across a narrower gap the errors of a solver mix the states, so a cut there would break their symmetry. */
const CLEAR_GAP = 10 * MULTIPLET;

/** The end of the bands whose multiplets are surely whole. That of the highest band may go on above it. */
export function wholeBandsEnd(levels: ArrayLike<number>): number {
  let end = levels.length - 1;
  while (end > 0 && levels[end] - levels[end - 1] < CLEAR_GAP) end--;
  return end;
}

/** The level just below an edge that parts a multiplet, or the level that it lies on. */
function cutAt(energies: Energies, edge: number): number | undefined {
  const margin = MULTIPLET / 10;
  for (const levels of energies)
    for (let band = 0; band < levels.length && levels[band] < edge + margin; band++)
      if (
        levels[band] > edge - margin ||
        (levels[band + 1] > edge && levels[band + 1] - levels[band] < MULTIPLET)
      )
        return levels[band];
  return undefined;
}

/** The nearest energy below `edge` that cuts no multiplet. */
export function clearEdge(energies: Energies, edge: number): number {
  for (let cut; (cut = cutAt(energies, edge)) !== undefined;) edge = cut - MULTIPLET / 5;
  return edge;
}

export const inEv = (energy: number, round: (x: number) => number = Math.round): string =>
  `${(round(100 * energy) / 100).toFixed(2)} eV`;

const KEYWORDS = { outer: 'dis_win', frozen: 'dis_froz' };

/** An edge as the flag takes it, from the Fermi level, and as the `.win` file does. */
export function advice(
  fermiEnergy: number | undefined,
  window: keyof typeof KEYWORDS,
  edge: 'min' | 'max',
  energy: number,
  round: (x: number) => number,
): string {
  const keyword = `${KEYWORDS[window]}_${edge} = ${inEv(energy, round)}`;
  if (fermiEnergy === undefined) return keyword;
  const shift = parseFloat(inEv(energy - fermiEnergy, round));
  return `\`${window}: ${edge === 'min' ? `[${shift}, TOP]` : shift}\` from the Fermi level, or ${keyword}`;
}
