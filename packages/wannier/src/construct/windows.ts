// The outer and the frozen window: their defaults, and whether the projections can fill them.
import { InputError, type Note } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import type { ComplexMatrix } from '@hall/linalg';
import { addScaled } from '../checkpoint/k-mesh.js';
import { squaredNorm } from '../checkpoint/spn.js';
import { type BandProblem, orthonormalised, pointName, submatrix } from './problem.js';
import type { EnergyWindow, WannierOptions } from './types.js';

/** In eV above the Fermi level. */
export const USUAL_FROZEN = 5;

/** In eV. Levels closer than this at one k-point are a multiplet, and an edge keeps a tenth of it from every level. */
const MULTIPLET = 1e-3;

/** A state adds a direction if this share of its projections is new. A default freezes only those with plenty. */
const NEW_WEIGHT = { any: 1e-6, plenty: 0.02 };

type Edges = [number, number];
type Energies = readonly ArrayLike<number>[];

/** The bands from `first` up to, but not including, `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

export interface Windows {
  readonly outer: Edges;
  readonly frozen?: Edges;
  /** For each k-point. */
  readonly spans: readonly { readonly outer: Span; readonly frozen: Span }[];
  /** The orthonormalised projections, on the bands of the outer window. */
  readonly trial: readonly ComplexMatrix[];
  readonly notes: readonly Note[];
}

function spanOf(levels: ArrayLike<number>, [low, high]: Edges): Span {
  const count = (below: (energy: number) => boolean) => Array.from(levels).filter(below).length;
  return { first: count((energy) => energy < low), end: count((energy) => energy <= high) };
}

/** Below this, every state is known at every k-point. */
const ceilingOf = (energies: Energies): number =>
  energies.reduce((least, levels) => Math.min(least, levels[levels.length - 1]), Infinity);

/** The k-point and the level just below an edge that parts a multiplet, or that lies on a level. */
function cutAt(
  energies: Energies,
  edge: number,
  margin: number,
  width: number,
): [number, number] | undefined {
  for (const [point, levels] of energies.entries())
    for (let band = 0; band < levels.length && levels[band] < edge + margin; band++)
      if (
        levels[band] > edge - margin ||
        (levels[band + 1] > edge && levels[band + 1] - levels[band] < width)
      )
        return [point, levels[band]];
  return undefined;
}

/** The nearest energy below `edge` that cuts no multiplet. */
function clearEdge(energies: Energies, edge: number): number {
  for (let cut; (cut = cutAt(energies, edge, MULTIPLET / 10, MULTIPLET));) edge = cut[1] - MULTIPLET / 5;
  return edge;
}

/** For each row in turn, whether it adds a direction to those before it, by Gram and Schmidt. */
function* newRows(matrix: ComplexMatrix, least: number): Generator<boolean> {
  const { data, rows: length } = matrix.adjoint();
  const basis: Float64Array[] = [];
  for (let row = 0; row < matrix.rows; row++) {
    const rest = data.slice(2 * row * length, 2 * (row + 1) * length);
    for (const known of basis) {
      let [re, im] = [0, 0];
      for (let at = 0; at < rest.length; at += 2) {
        re += known[at] * rest[at] + known[at + 1] * rest[at + 1];
        im += known[at] * rest[at + 1] - known[at + 1] * rest[at];
      }
      addScaled(rest, 0, known, 0, rest.length, -re, -im);
    }
    const weight = squaredNorm(rest);
    const isNew = basis.length < length && weight > least;
    if (isNew) basis.push(rest.map((x) => x / Math.sqrt(weight)));
    yield isNew;
  }
}

/** The band at which the projections, from band `first` on, come to span all functions. */
function spanningBand(projections: ComplexMatrix, first: number): number | undefined {
  const rows = submatrix(projections, first, projections.rows - first);
  let [band, rank] = [first, 0];
  for (const isNew of newRows(rows, (NEW_WEIGHT.any * squaredNorm(rows.data)) / rows.columns)) {
    if (isNew && ++rank === rows.columns) return band;
    band++;
  }
  return undefined;
}

const inEv = (energy: number, round: (x: number) => number = Math.round) =>
  `${(round(100 * energy) / 100).toFixed(2)} eV`;

/** Absolute, and from the Fermi level. */
function advice({ fermiEnergy }: BandProblem, energy: number, round: (x: number) => number): string {
  if (fermiEnergy === undefined) return inEv(energy, round);
  return `${inEv(energy, round)}, which is ${inEv(energy - fermiEnergy, round)} from the Fermi level`;
}

/** Refuses projections that do not span the functions in the window. Without energies all bands are in it. */
export function checkProjections(problem: BandProblem, outer: Edges = [-Infinity, Infinity]): void {
  const { projections, energies, file } = problem;
  const size = projections[0].columns;
  let worst = { point: -1, needed: outer[1], held: 0 };
  projections.forEach((matrix, point) => {
    const { first, end } = energies ? spanOf(energies[point], outer) : { first: 0, end: matrix.rows };
    const band = spanningBand(matrix, first);
    if (band === undefined) {
      if (first > 0 && spanningBand(matrix, 0) !== undefined)
        throw new InputError(
          `at ${pointName(problem, point)}, the functions need bands below the outer window, which begins at ${inEv(outer[0])}`,
          `Lower its bottom (dis_win_min, --outer) to ${advice(problem, Math.min(...energies!.map((levels) => levels[0])) - MULTIPLET, Math.floor)}.`,
          { file },
        );
      const lost = [...newRows(matrix.adjoint(), (NEW_WEIGHT.any * squaredNorm(matrix.data)) / size)].indexOf(
        false,
      );
      throw new InputError(
        `the projections miss the bands: at ${pointName(problem, point)}, ${lost < 0 ? 'one of them' : `projection ${lost + 1}`} adds nothing to the others in any of the ${matrix.rows} bands`,
        `Remove or change it, or compute more bands, such as ${Math.max(2 * size, Math.ceil(1.5 * matrix.rows))}.`,
        { file },
      );
    }
    if (band >= end && energies![point][band] > worst.needed)
      worst = { point, needed: energies![point][band], held: Math.max(end - first, 0) };
  });
  if (worst.point < 0) return;
  const fault =
    worst.held < size
      ? `the outer window holds ${worst.held} states at ${pointName(problem, worst.point)}, too few for ${size} functions`
      : `the projections miss the bands: at ${pointName(problem, worst.point)}, they do not span ${size} functions below ${inEv(outer[1])}`;
  const more =
    worst.needed + MULTIPLET < ceilingOf(energies!)
      ? ''
      : ` That passes the highest band, so compute more, such as ${Math.ceil(1.3 * projections[0].rows)} (nbnd, --bands).`;
  throw new InputError(
    fault,
    `Raise the window's top (dis_win_max, --outer) to ${advice(problem, worst.needed + MULTIPLET, Math.ceil)}, or more.${more}`,
    { file },
  );
}

/** The lowest state, from `low` up, that cannot be frozen with those below it. */
function frozenLimit(
  energies: Energies,
  outer: readonly Span[],
  trial: readonly ComplexMatrix[],
  low: number,
  least: number,
) {
  const limits = trial.map((matrix, point) => {
    const first = Math.max(spanOf(energies[point], [low, low]).first, outer[point].first);
    const count = [
      ...newRows(submatrix(matrix, first - outer[point].first, Math.max(outer[point].end - first, 0)), least),
      false,
    ].indexOf(false);
    return {
      point,
      count,
      band: first + count,
      energy: first + count < outer[point].end ? energies[point][first + count] : Infinity,
    };
  });
  return limits.reduce((a, b) => (b.energy < a.energy ? b : a));
}

function edgesOf(name: string, window: EnergyWindow | undefined, offset: number): Edges | undefined {
  if (window === undefined) return undefined;
  const [low, high] = Array.isArray(window) ? window : [-Infinity, window];
  if (typeof low === 'number' && typeof high === 'number' && low < high) return [low + offset, high + offset];
  throw new InputError(
    `the ${name} window is ${JSON.stringify(window)}`,
    'Give its top, or its bottom and its top, in eV.',
  );
}

/** An upper edge of Infinity, like none, asks for the default. */
export function chooseWindows(problem: BandProblem, options: WannierOptions): Windows {
  const { projections, fermiEnergy, file } = problem;
  const [energies, size, notes] = [problem.energies!, projections[0].columns, [] as Note[]];
  if (fermiEnergy === undefined && (options.relative || options.frozen === undefined))
    throw new InputError('the windows count from a Fermi level, and there is none', 'Give it (--fermi).', {
      file,
    });
  const offset = options.relative ? fermiEnergy! : 0;
  const lowest = energies.reduce((least, levels) => Math.min(least, levels[0]), Infinity) - MULTIPLET;
  const ceiling = ceilingOf(energies);

  const [outerLow, outerHigh] = edgesOf('outer', options.outer, offset) ?? [-Infinity, Infinity];
  const outer: Edges = [
    Math.max(outerLow, lowest),
    outerHigh < Infinity ? outerHigh : clearEdge(energies, ceiling - MULTIPLET),
  ];
  checkProjections(problem, outer);
  if (outer[1] >= ceiling)
    notes.push(
      warning(
        'window-beyond-bands',
        `The outer window passes the highest band, which comes down to ${inEv(ceiling, Math.floor)}. It may cut a multiplet and break the symmetry: end it lower, or compute more bands.`,
      ),
    );
  const outerSpans = energies.map((levels) => spanOf(levels, outer));
  const trial = orthonormalised(
    projections.map((matrix, point) =>
      submatrix(matrix, outerSpans[point].first, outerSpans[point].end - outerSpans[point].first),
    ),
    options,
  ).columns;

  let frozen = options.frozen === false ? undefined : edgesOf('frozen', options.frozen, offset);
  if (frozen) {
    frozen[0] = Math.max(frozen[0], outer[0]);
    const limit = frozenLimit(energies, outerSpans, trial, frozen[0], NEW_WEIGHT.any);
    if (limit.energy <= frozen[1]) {
      const { first, end } = spanOf(energies[limit.point], frozen);
      throw new InputError(
        limit.count === size
          ? `the frozen window holds ${end - first} states at ${pointName(problem, limit.point)}, too many for ${size} functions`
          : `the projections miss band ${limit.band + 1} at ${pointName(problem, limit.point)}, which is in the frozen window`,
        `Lower the window's top (dis_froz_max, --frozen) to ${advice(problem, limit.energy - MULTIPLET, Math.floor)}, or add projections.`,
        { file },
      );
    }
    if (frozen[1] > outer[1])
      throw new InputError(
        `the frozen window passes the outer one, which ends at ${inEv(outer[1])}`,
        `Lower its top to ${advice(problem, outer[1], Math.floor)}, or raise that of the outer one with enough bands.`,
        { file },
      );
  } else if (options.frozen === undefined) {
    const limit = frozenLimit(energies, outerSpans, trial, outer[0], NEW_WEIGHT.plenty);
    const wanted = fermiEnergy! + USUAL_FROZEN;
    // A state that is frozen at one k-point and has no room at the next makes the functions rough.
    frozen = [outer[0], clearEdge(energies, Math.min(wanted, limit.energy - 0.1, outer[1]))];
    const reason =
      limit.energy - 0.1 < outer[1]
        ? `at ${pointName(problem, limit.point)} the projections have no room for band ${limit.band + 1}`
        : 'the outer window ends there';
    if (frozen[1] < wanted - 0.05)
      notes.push(
        info(
          'frozen-window-lowered',
          `The frozen window ends ${inEv(frozen[1] - fermiEnergy!)} from the Fermi level, since ${reason}.`,
        ),
      );
  }
  if (fermiEnergy !== undefined && !(frozen && frozen[0] < fermiEnergy && fermiEnergy < frozen[1]))
    notes.push(
      warning(
        'fermi-level-not-frozen',
        'The Fermi level is not in a frozen window, so the bands there are not those of DFT. Add projections, or freeze more.',
      ),
    );
  for (const edge of [...outer, ...(frozen ?? [])]) {
    const cut = cutAt(energies, edge, 0, MULTIPLET / 10);
    if (cut)
      notes.push(
        warning(
          'multiplet-cut',
          `The edge at ${edge} eV cuts a multiplet at ${pointName(problem, cut[0])}. Move it to ${clearEdge(energies, edge).toFixed(4)} eV.`,
        ),
      );
  }
  const spans = outerSpans.map((span, point) => ({
    outer: span,
    frozen: frozen ? spanOf(energies[point], frozen) : { first: span.first, end: span.first },
  }));
  return { outer, frozen, spans, trial, notes };
}
