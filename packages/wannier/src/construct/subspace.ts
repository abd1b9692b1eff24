// The projections on the smoothest subspace that they span well.
import { breathe, info, InputError, type Note } from '@hall/core';
import { ComplexMatrix, multiply } from '@hall/linalg';
import { checkProjections } from './coverage.js';
import { disentangle } from './disentangle.js';
import { checkFermiBands } from './fermi-bands.js';
import type { WannierOptions } from './options.js';
import { type BandProblem, orthonormalised, pointName } from './problem.js';
import type { Minimisation } from './types.js';
import { chooseWindows, type Windows } from './windows.js';

/**
 * The least ratio of the projections' singular values. Below the first the functions have long tails, unless
 * localisation follows. Below the second they are not fixed at all.
 */
const OVERLAP = { projected: 0.01, localised: 1e-5 };

/** The pulls towards the projections that are tried in turn. */
const PULLS = [0, 0.03, 0.3, 3];

interface ProjectedGauge {
  /** On all bands. */
  readonly gauge: ComplexMatrix[];
  readonly windows?: Windows;
  readonly disentanglement?: Minimisation;
  readonly notes: readonly Note[];
}

/** Where the projections are too weak, if anywhere. */
function weakness(
  problem: BandProblem,
  ratios: readonly number[],
  { localise }: WannierOptions,
): string | undefined {
  const point = ratios.reduce((worst, ratio, at) => (ratio < ratios[worst] ? at : worst), 0);
  if (ratios[point] >= (localise ? OVERLAP.localised : OVERLAP.projected)) return undefined;
  return `at ${pointName(problem, point)}, a state has only ${ratios[point].toPrecision(1)} of the others' overlap with the projections`;
}

function onAllBands({ rows, columns, data }: ComplexMatrix, first: number, bands: number): ComplexMatrix {
  const padded = new ComplexMatrix(bands, columns);
  for (let n = 0; n < columns; n++)
    padded.data.set(data.subarray(2 * n * rows, 2 * (n + 1) * rows), 2 * (n * bands + first));
  return padded;
}

function isolatedGauge(problem: BandProblem, options: WannierOptions): ProjectedGauge {
  const { file, projections } = problem;
  if (options.frozen || options.outer !== undefined)
    throw new InputError(
      `windows have no use for ${projections[0].columns} functions from as many bands`,
      'Leave them out.',
      { file },
    );
  checkProjections(problem);
  const { columns: gauge, ratios } = orthonormalised(projections, options);
  const fault = weakness(problem, ratios, options);
  if (!fault) return { gauge, notes: [] };
  throw new InputError(
    `the projections miss the bands: ${fault}`,
    `Choose projections with the character of the bands${options.localise ? '' : ', or localise the functions (`localise`)'}.`,
    { file },
  );
}

export async function projectedGauge(problem: BandProblem, options: WannierOptions): Promise<ProjectedGauge> {
  const { file, projections } = problem;
  const { rows: bands, columns: size } = projections[0];
  if (bands === size) return isolatedGauge(problem, options);
  const windows = chooseWindows(problem, options);
  options.onStage?.('disentanglement');
  const faults: string[] = [];
  for (const pull of PULLS) {
    const { bases, outcome } = await disentangle(problem, windows, pull, options);
    const padded = bases.map((basis, point) => onAllBands(basis, windows.spans[point].outer.first, bands));
    const { columns, ratios } = orthonormalised(
      padded.map((basis, point) => multiply(basis.adjoint(), projections[point], options)),
      options,
    );
    const fault = outcome.converged
      ? weakness(problem, ratios, options)
      : `it has not converged in ${outcome.iterations} steps`;
    if (fault) {
      faults.push(fault);
      continue;
    }
    await breathe(options.signal);
    const gauge = columns.map((rotation, point) => multiply(padded[point], rotation, options));
    checkFermiBands(problem, gauge, windows.frozen, options);
    const message = `The subspace is pulled towards the projections with the weight ${pull}. Without that, ${faults[0]}.`;
    const notes = [...windows.notes, ...(pull > 0 ? [info('subspace-pulled', message)] : [])];
    return { gauge, windows, disentanglement: outcome, notes };
  }
  throw new InputError(
    `disentanglement finds no subspace that suits the projections: ${faults.at(-1)}`,
    'Choose projections with the character of the bands, or lower the frozen window (`frozen`).',
    { file },
  );
}
