// Which states the projections reach: enough of them for the functions, and all that are frozen.
import { InputError } from '@hall/core';
import { addScaled, type ComplexMatrix } from '@hall/linalg';
import { squaredNorm } from '../checkpoint/spn.js';
import { advice, ceilingOf, type Edges, type Energies, inEv, MULTIPLET, type Span, spanOf } from './edges.js';
import { type BandProblem, pointName, submatrix } from './problem.js';

/** A state adds a direction if this share of its projections is new. A default freezes only those with plenty. */
export const NEW_WEIGHT = { any: 1e-6, plenty: 0.02 };

/** A refusal that more bands may cure. */
export class TooFewBands extends InputError {}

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
      addScaled(rest, [-re, -im], known);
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

/** Refuses projections that do not span the functions in the window. Without `spans` all bands are in it. */
export function checkProjections(
  problem: BandProblem,
  outer: Edges = [-Infinity, Infinity],
  spans?: readonly Span[],
): void {
  const { projections, energies, file } = problem;
  const size = projections[0].columns;
  let worst = { point: -1, needed: outer[1], held: 0 };
  projections.forEach((matrix, point) => {
    const { first, end } = spans?.[point] ?? { first: 0, end: matrix.rows };
    const band = spanningBand(matrix, first);
    if (band === undefined) {
      if (first > 0 && spanningBand(matrix, 0) !== undefined)
        throw new InputError(
          `at ${pointName(problem, point)}, the functions need bands below the outer window, which begins at ${inEv(outer[0])}`,
          `Lower its bottom: ${advice(problem.fermiEnergy, 'outer', 'min', Math.min(...energies!.map((levels) => levels[0])) - MULTIPLET, Math.floor)}.`,
          { file },
        );
      const lost = [...newRows(matrix.adjoint(), (NEW_WEIGHT.any * squaredNorm(matrix.data)) / size)].indexOf(
        false,
      );
      throw new TooFewBands(
        `the projections miss the bands: at ${pointName(problem, point)}, ${lost < 0 ? 'one of them' : `projection ${lost + 1}`} adds nothing to the others in any of the ${matrix.rows} bands`,
        `Try ${Math.max(2 * size, Math.ceil(1.5 * matrix.rows))} bands or more (nbnd, \`bands\`), or change that projection.`,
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
      : ` That passes the highest band, so compute more, such as ${Math.ceil(1.3 * projections[0].rows)} (nbnd, \`bands\`).`;
  throw new (more ? TooFewBands : InputError)(
    fault,
    `Raise the window's top: ${advice(problem.fermiEnergy, 'outer', 'max', worst.needed + MULTIPLET, Math.ceil)}.${more}`,
    { file },
  );
}

/** The lowest state, from `low` up, that cannot be frozen with those below it. */
export function frozenLimit(
  energies: Energies,
  outer: readonly Span[],
  trial: readonly ComplexMatrix[],
  low: number,
  least: number,
): { point: number; count: number; band: number; energy: number } {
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
