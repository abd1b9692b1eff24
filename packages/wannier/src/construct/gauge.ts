// From overlaps and projections to the gauge V(k): windows, subspace, projection and localisation.
import { InputError, type Note } from '@hall/core';
import { info, warning, withoutUndefined } from '@hall/core/internal';
import { ComplexMatrix, multiply } from '@hall/linalg';
import type { Checkpoint } from '../checkpoint/chk.js';
import { checkOptions } from '../options.js';
import { checkProjections } from './coverage.js';
import { disentangle } from './disentangle.js';
import { localise } from './localise.js';
import { type BandOverlaps, type BandProblem, orthonormalised, pointName } from './problem.js';
import { GaugeOverlaps, type Spread } from './spread.js';
import type { WannierOptions, WannierReport } from './types.js';
import { chooseWindows } from './windows.js';

export const WANNIER_OPTIONS = [
  'frozen',
  'outer',
  'relative',
  'localise',
  'positionFormula',
  'onStage',
  'backend',
  'memoryLimit',
  'signal',
];

/** Below these ratios of singular values, the projections fix a function poorly, or not at all. */
const OVERLAP = { poor: 0.01, none: 1e-5 };

export interface Gauge {
  readonly checkpoint: Checkpoint;
  readonly report: WannierReport;
}

export function checkWannierOptions({ localise: steps = 0, positionFormula }: WannierOptions): void {
  checkOptions({ positionFormula });
  if (!(Number.isInteger(steps) && steps >= 0))
    throw new InputError(`localise is ${steps}`, 'Give the most steps to take, or 0.');
}

export function spreadReport(
  { mesh, links }: BandOverlaps,
  { centres, spreads, parts }: Spread,
): WannierReport {
  return {
    schema: 'hall/wannier/1',
    functions: centres.length,
    bands: links[0][0].overlaps.rows,
    mesh: mesh.counts,
    centres: { unit: 'Å', value: centres },
    spreads: { unit: 'Å²', value: spreads },
    spread: { unit: 'Å²', value: parts },
    notes: [],
  };
}

/** The projections on the smoothest subspace, on all bands. */
async function projectedGauge(problem: BandProblem, options: WannierOptions) {
  const { rows: bands, columns: size } = problem.projections[0];
  if (bands === size) {
    if (options.frozen || options.outer !== undefined)
      throw new InputError(
        `windows have no use for ${size} functions from as many bands`,
        'Leave them out.',
        { file: problem.file },
      );
    checkProjections(problem);
    const { columns: gauge, ratios } = orthonormalised(problem.projections, options);
    return { gauge, ratios };
  }
  const windows = chooseWindows(problem, options);
  options.onStage?.('disentanglement');
  const { bases, outcome } = await disentangle(problem, windows, options);
  const padded = bases.map(({ rows, data }, point) => {
    const basis = new ComplexMatrix(bands, size);
    for (let n = 0; n < size; n++)
      basis.data.set(
        data.subarray(2 * n * rows, 2 * (n + 1) * rows),
        2 * (n * bands + windows.spans[point].outer.first),
      );
    return basis;
  });
  const { columns, ratios } = orthonormalised(
    padded.map((basis, point) => multiply(basis.adjoint(), problem.projections[point], options)),
    options,
  );
  return {
    gauge: columns.map((rotation, point) => multiply(padded[point], rotation, options)),
    ratios,
    windows,
    outcome,
  };
}

function overlapNotes(problem: BandProblem, ratios: readonly number[]): Note[] {
  const point = ratios.reduce((worst, ratio, at) => (ratio < ratios[worst] ? at : worst), 0);
  const remedy = 'Choose projections with the character of the bands, or change the windows.';
  if (ratios[point] < OVERLAP.none)
    throw new InputError(
      `the projections miss the bands: at ${pointName(problem, point)}, a state of the smoothest subspace has no overlap with them`,
      remedy,
      { file: problem.file },
    );
  if (ratios[point] > OVERLAP.poor) return [];
  return [
    warning(
      'weak-projections',
      `At ${pointName(problem, point)}, a state has only ${ratios[point].toPrecision(1)} of the others' overlap with the projections. ${remedy}`,
    ),
  ];
}

export async function constructGauge(problem: BandProblem, options: WannierOptions): Promise<Gauge> {
  const { file, lattice, mesh, stencil, sites } = problem;
  const {
    gauge: projected,
    ratios,
    windows,
    outcome: disentanglement,
  } = await projectedGauge(problem, options);
  const notes = [...(windows?.notes ?? []), ...overlapNotes(problem, ratios)];
  const overlaps = new GaugeOverlaps(problem, projected, options.backend);
  const start = overlaps.spread(overlaps.findCentres(sites));
  if (options.localise) options.onStage?.('localisation');
  const localised = options.localise
    ? await localise(problem, overlaps, start, options.localise, options)
    : undefined;
  const spread = localised?.spread ?? start;
  if (disentanglement?.converged === false)
    notes.push(
      warning(
        'subspace-not-converged',
        `Disentanglement has not converged in ${disentanglement.iterations} steps. Narrow the outer window, or widen the frozen one.`,
      ),
    );
  if (localised?.outcome.converged === false)
    notes.push(
      info(
        'spread-not-converged',
        `The spread was still falling after ${localised.outcome.iterations} steps of localisation.`,
      ),
    );
  const { rows: bands, columns: size } = projected[0];
  return {
    checkpoint: {
      ...{
        file,
        lattice,
        mesh,
        bands,
        size,
        points: projected.length,
        neighbours: stencil.length,
        excluded: [],
      },
      gauge:
        localised?.rotations.map((rotation, point) => multiply(projected[point], rotation, options)) ??
        projected,
      overlaps: overlaps
        .diagonals()
        .map((diagonals) => Float64Array.from(diagonals.flatMap((one) => [...one]))),
      centres: spread.centres,
      localisationSteps: options.localise ?? 0,
    },
    report: withoutUndefined({
      ...spreadReport(problem, spread),
      windows: windows && {
        unit: 'eV',
        value: withoutUndefined({ outer: windows.outer, frozen: windows.frozen }),
      },
      disentanglement,
      localisation: localised?.outcome,
      notes,
    }),
  };
}
