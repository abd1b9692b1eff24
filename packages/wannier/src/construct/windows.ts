// The outer and the frozen window, as given or by default.
import { info, InputError, type Note } from '@hall/core';
import type { ComplexMatrix } from '@hall/linalg';
import { checkProjections, frozenLimit, NEW_WEIGHT, TooFewBands } from './coverage.js';
import {
  advice,
  ceilingOf,
  clearEdge,
  type Edges,
  inEv,
  MULTIPLET,
  type Span,
  spanOf,
  wholeBandsEnd,
} from './edges.js';
import type { EnergyWindow, WannierOptions } from './options.js';
import { type BandProblem, orthonormalised, pointName, submatrix } from './problem.js';

/** In eV: how far the frozen window reaches above the Fermi level, and the depths below it that are tried. */
const USUAL_FROZEN = 5;
const DEPTHS = [4, 2, 1, 0.5];

/** In eV. A state that is frozen at one k-point and has no room at the next makes the functions rough. */
const ROOM = 0.1;

export interface Windows {
  readonly outer: Edges;
  /** The highest state that is taken, where the default takes some above `outer`. */
  readonly reach?: number;
  readonly frozen?: Edges;
  /** For each k-point. */
  readonly spans: readonly { readonly outer: Span; readonly frozen: Span }[];
  /** The orthonormalised projections, on the bands of the outer window. */
  readonly trial: readonly ComplexMatrix[];
  readonly notes: readonly Note[];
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

type LimitFinder = (low: number, least: number) => ReturnType<typeof frozenLimit>;

function checkFrozen(problem: BandProblem, frozen: Edges, outer: Edges, limitFrom: LimitFinder): void {
  const { fermiEnergy, file } = problem;
  const [energies, size] = [problem.energies!, problem.projections[0].columns];
  const limit = limitFrom(frozen[0], NEW_WEIGHT.any);
  if (limit.energy <= frozen[1]) {
    const { first, end } = spanOf(energies[limit.point], frozen);
    throw new InputError(
      limit.count === size
        ? `the frozen window holds ${end - first} states at ${pointName(problem, limit.point)}, too many for ${size} functions`
        : `the projections miss band ${limit.band + 1} at ${pointName(problem, limit.point)}, which is in the frozen window`,
      `Lower the window's top: ${advice(fermiEnergy, 'frozen', 'max', limit.energy - MULTIPLET, Math.floor)}. Or add projections.`,
      { file },
    );
  }
  if (frozen[1] > outer[1])
    throw new InputError(
      `the frozen window passes the outer one, which ends at ${inEv(outer[1])}`,
      `Lower its top: ${advice(fermiEnergy, 'frozen', 'max', outer[1], Math.floor)}. Or raise that of the outer one with enough bands.`,
      { file },
    );
}

/** From the bottom up if that reaches the Fermi level; else around that level; else none. */
function usualFrozen(
  problem: BandProblem,
  outer: Edges,
  limitFrom: LimitFinder,
  notes: Note[],
): Edges | undefined {
  const [energies, level] = [problem.energies!, problem.fermiEnergy!];
  for (const bottom of [
    outer[0],
    ...DEPTHS.map((depth) => clearEdge(energies, level - depth)).filter((edge) => edge > outer[0]),
  ]) {
    const limit = limitFrom(bottom, NEW_WEIGHT.plenty);
    const top = clearEdge(energies, Math.min(level + USUAL_FROZEN, limit.energy - ROOM, outer[1]));
    if (top <= level) continue;
    const reason =
      limit.energy - ROOM < outer[1]
        ? `at ${pointName(problem, limit.point)} the projections have no room for band ${limit.band + 1}`
        : 'the outer window ends there';
    if (top < level + USUAL_FROZEN - 0.05)
      notes.push(
        info(
          'frozen-window-lowered',
          `The frozen window ends ${inEv(top - level)} above the Fermi level, since ${reason}.`,
        ),
      );
    if (bottom > outer[0])
      notes.push(
        info(
          'frozen-window-raised',
          `The frozen window begins ${inEv(level - bottom)} below the Fermi level, since the projections lack deeper bands.`,
        ),
      );
    return [bottom, top];
  }
  return undefined;
}

/** An upper edge of Infinity, like none, asks for the default. */
export function chooseWindows(problem: BandProblem, options: WannierOptions): Windows {
  const { projections, fermiEnergy, file } = problem;
  const [energies, notes] = [problem.energies!, [] as Note[]];
  if (fermiEnergy === undefined && (options.relative || options.frozen === undefined))
    throw new InputError(
      'the windows count from a Fermi level, and there is none',
      'Give it (`fermiEnergy`).',
      { file },
    );
  const offset = options.relative ? fermiEnergy! : 0;
  const lowest = energies.reduce((least, levels) => Math.min(least, levels[0]), Infinity) - MULTIPLET;
  const ceiling = ceilingOf(energies);

  /** The edges that were given, each lowered out of any multiplet. */
  const givenEdges = (name: 'outer' | 'frozen', window?: EnergyWindow) =>
    edgesOf(name, window, offset)?.map((edge) => {
      const clear = clearEdge(energies, edge);
      const message = `The ${name} window's edge at ${edge.toFixed(4)} eV is lowered to ${clear.toFixed(4)} eV, so that it cuts no multiplet.`;
      if (clear < edge) notes.push(info('window-edge-moved', message));
      return clear;
    }) as Edges | undefined;

  const [outerLow, outerHigh] = givenEdges('outer', options.outer) ?? [-Infinity, Infinity];
  const highest = clearEdge(energies, ceiling - MULTIPLET);
  const outer: Edges = [Math.max(outerLow, lowest), outerHigh < Infinity ? outerHigh : highest];
  // By default each k-point gives all that it has, as in Wannier90.
  const outerSpans = energies.map((levels): Span => {
    const { first, end } = spanOf(levels, outer);
    return { first, end: outerHigh < Infinity ? end : Math.max(end, wholeBandsEnd(levels)) };
  });
  const reach = outerSpans.reduce(
    (most, { end }, point) => Math.max(most, energies[point][end - 1]),
    -Infinity,
  );
  checkProjections(problem, outer, outerSpans);
  if (outer[1] >= ceiling) {
    const problemText = `outer window passes the highest band, which comes down to ${inEv(ceiling, Math.floor)}`;
    // That band may be part of a multiplet, and an arbitrary part breaks the symmetry.
    if (!problem.allowsOpenWindow)
      throw new TooFewBands(
        `the ${problemText}`,
        `Compute more bands (nbnd, \`bands\`), or lower its top: ${advice(fermiEnergy, 'outer', 'max', highest, Math.floor)}.`,
        { file },
      );
    notes.push(info('window-beyond-bands', `The ${problemText}. It ends with that band, as in Wannier90.`));
  }
  const trial = orthonormalised(
    projections.map((matrix, point) =>
      submatrix(matrix, outerSpans[point].first, outerSpans[point].end - outerSpans[point].first),
    ),
    options,
  ).columns;

  const limitFrom: LimitFinder = (low, least) => frozenLimit(energies, outerSpans, trial, low, least);
  let frozen = options.frozen === false ? undefined : givenEdges('frozen', options.frozen);
  if (frozen) {
    frozen[0] = Math.max(frozen[0], outer[0]);
    checkFrozen(problem, frozen, outer, limitFrom);
  } else if (options.frozen === undefined) frozen = usualFrozen(problem, outer, limitFrom, notes);
  const spans = outerSpans.map((span, point) => ({
    outer: span,
    frozen: frozen ? spanOf(energies[point], frozen) : { first: span.first, end: span.first },
  }));
  return { outer, reach: reach > outer[1] ? reach : undefined, frozen, spans, trial, notes };
}
