// What a reader of a result must know about how it was made.
import { BOLTZMANN, type BlochModel, type Note } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import type { Backend } from '@hall/linalg';
import type { Request } from './request.js';
import { isolatedAxes } from './sheet.js';
import type { BandRanges } from './spectrum.js';
import type { ConvergenceReport, SymmetryReport } from './types.js';

interface Run {
  readonly ranges: BandRanges;
  readonly symmetry?: SymmetryReport;
  readonly convergence?: ConvergenceReport<string>;
  /** The energies that were computed, and the width of the window in which they count. */
  readonly lines: number;
  readonly resolution?: number;
}

/** With fewer states than this in an energy window, the sub-meshes may all miss it and agree. */
const LEAST_HITS = 50;

function* symmetryNotes({ operations, used, broken }: SymmetryReport): Generator<Note> {
  if (used < operations) {
    yield info(
      'mesh-lowers-symmetry',
      `The mesh keeps ${used} of the model's ${operations} operations. Equal counts along equivalent axes would keep all.`,
    );
  }
  if (!broken) return;
  const lacks = `A nonmagnetic model would have ${broken.expected} operations here; only those that hold were used. Unless that is intended, try --symmetrize.`;
  const faults = [
    ...(broken.timeReversal ? ['it has no exchange field, yet lacks time reversal'] : []),
    ...(broken.bands.value > 0
      ? [`equivalent bands differ by up to ${Number(broken.bands.value.toPrecision(2))} eV`]
      : []),
  ];
  yield faults.length > 0
    ? warning('broken-symmetry', `The model's symmetry is broken: ${faults.join(', and ')}. ${lacks}`)
    : info(
        'broken-operator-symmetry',
        `The band energies have the crystal's symmetry, but that of the responses is broken, so equivalent components differ. ${lacks}`,
      );
}

export function* sumNotes(model: BlochModel, request: Request, run: Run): Generator<Note> {
  if (!request.position && request.responses.length > 0) {
    yield info(
      'no-anomalous-position',
      'The anomalous position is left out: r holds only the centres of the orbitals.',
    );
  }
  if (model.spinDegeneracy === 2) {
    yield info(
      'spin-degeneracy',
      'The model has no spin: every band counts twice, and there is no spin current.',
    );
  }
  if (model.orbital?.source === 'on-site' && request.responses.includes('orbital')) {
    yield info(
      'on-site-orbital-moment',
      'L is that of ideal atomic orbitals, an approximation that depends on the basis.',
    );
  }
  if (request.spinCurrent === 'qiao') {
    yield info(
      'qiao-spin-current',
      "The spin current is that of Qiao et al., as in postw90, and not {v, S}/2 of the model's own matrices.",
    );
  }
  if (request.normalAxis === undefined && request.mesh?.includes(1)) {
    const isolated = isolatedAxes(model);
    if (request.mesh.some((n, axis) => n === 1 && !isolated.includes(axis))) {
      yield warning(
        'unsampled-axis',
        'The mesh has one point along an axis with hopping. The error estimate cannot cover that.',
      );
    }
  }
  const { ranges, symmetry, convergence } = run;
  const [lowest, highest] = [ranges.lowest[0], ranges.highest.at(-1)!];
  const margin = (highest - lowest) / 20 + 10 * BOLTZMANN * request.temperature;
  if (request.fermi.every((level) => level < lowest - margin || level > highest + margin)) {
    const range = `about ${lowest.toFixed(1)} to ${highest.toFixed(1)} eV`;
    yield warning(
      'levels-outside-bands',
      `No Fermi level is near the bands, which run from ${range}. Levels are absolute, unless --relative is given.`,
    );
  }
  const hits = (run.lines * 4 * (run.resolution ?? Infinity)) / (highest - lowest);
  if (run.lines > 0 && hits < LEAST_HITS) {
    yield warning(
      'mesh-too-coarse',
      `Only about ${Math.ceil(hits)} of the computed states fall within the smearing of a level. Outside a gap, neither the values nor their errors can be trusted. Use a finer --mesh, or more smearing.`,
    );
  }
  if (symmetry) yield* symmetryNotes(symmetry);
  if (convergence && !convergence.met) {
    yield warning(
      'tolerance-not-met',
      `The tolerance ${convergence.tolerance} was not met within ${convergence.maxPoints} k-points. Sharp features may remain unresolved, and the true errors may then exceed the bars. Raise --max-points, or add temperature or broadening.`,
    );
  }
}

/** The model's notes that concern `wanted`, or all, then those of `own` that they do not already cover. */
export function withModelNotes(
  model: BlochModel,
  wanted: readonly string[] | undefined,
  { backend }: { readonly backend: Backend },
  own: readonly Note[],
): Note[] {
  const inherited = model.notes.filter(
    ({ concerns }) => !concerns || !wanted || concerns.some((name) => wanted.includes(name)),
  );
  const reason = backend.info.fallbackReason;
  return [
    ...inherited,
    ...own.filter(({ code }) => !inherited.some((note) => note.code === code)),
    ...(reason ? [info('wasm-fallback', `The slower WebAssembly kernels ran, because ${reason}.`)] : []),
  ];
}
