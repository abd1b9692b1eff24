// From overlaps and projections to the gauge V(k): windows, subspace, projection and localisation.
import { info, withoutUndefined } from '@hall/core';
import { multiply } from '@hall/linalg';
import type { Checkpoint } from '../checkpoint/chk.js';
import { localise } from './localise.js';
import type { WannierOptions } from './options.js';
import type { BandOverlaps, BandProblem } from './problem.js';
import { GaugeOverlaps, type Spread } from './spread.js';
import { projectedGauge } from './subspace.js';
import type { WannierReport } from './types.js';

export interface Gauge {
  readonly checkpoint: Checkpoint;
  readonly report: WannierReport;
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

export async function constructGauge(problem: BandProblem, options: WannierOptions): Promise<Gauge> {
  const { file, lattice, mesh, stencil, sites } = problem;
  const { gauge: projected, windows, disentanglement, notes: found } = await projectedGauge(problem, options);
  const notes = [...found];
  const overlaps = new GaugeOverlaps(problem, projected, options.backend);
  const start = overlaps.spread(overlaps.findCentres(sites));
  if (options.localise) options.onStage?.('localisation');
  const localised = options.localise
    ? await localise(problem, overlaps, start, options.localise, options)
    : undefined;
  const spread = localised?.spread ?? start;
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
        value: withoutUndefined({ outer: windows.outer, reach: windows.reach, frozen: windows.frozen }),
      },
      disentanglement,
      localisation: localised?.outcome,
      notes,
    }),
  };
}
