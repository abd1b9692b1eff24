// What a reader of a result must know about how it was made.
import { type BlochModel, BOLTZMANN, info, type Note, warning } from '@hall/core';
import type { Backend } from '@hall/linalg';
import { LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { lacksPosition, type Request } from './request.js';
import type { BandSurvey } from './survey/band-survey.js';
import type { ConvergenceReport, SymmetryReport } from './types.js';

interface Run {
  readonly survey: BandSurvey;
  readonly symmetry?: SymmetryReport;
  readonly convergence?: ConvergenceReport<string>;
  /** Whether only the error of the Fermi level misses the tolerance. */
  readonly isLevelRough: boolean;
}

function* symmetryNotes({ operations, used, broken }: SymmetryReport): Generator<Note> {
  if (used < operations) {
    yield info(
      'mesh-lowers-symmetry',
      `The mesh keeps ${used} of the model's ${operations} operations. Equal counts along equivalent axes would keep all.`,
    );
  }
  if (!broken) return;
  const lacks = `Its crystal has ${broken.expected} operations. Only those that hold were used, and the error of the model covers the rest.`;
  const faults = [
    ...(broken.timeReversal ? ['it has no exchange field, yet lacks time reversal'] : []),
    ...(broken.bands.value > 0
      ? [`equivalent bands differ by up to ${Number(broken.bands.value.toPrecision(2))} eV`]
      : []),
  ];
  yield faults.length > 0
    ? info('broken-symmetry', `The model's symmetry is broken: ${faults.join(', and ')}. ${lacks}`)
    : info(
        'broken-operator-symmetry',
        `The band energies have the crystal's symmetry, but the matrices of the responses lack some of it. ${lacks}`,
      );
}

export function* sumNotes(model: BlochModel, request: Request, run: Run): Generator<Note> {
  if (!request.position && request.responses.length > 0) {
    yield info(
      'no-anomalous-position',
      'The anomalous position is left out: r holds only the centres of the orbitals.',
    );
  }
  if (lacksPosition(model) && request.responses.length > 0 && !request.responses.includes('orbital')) {
    yield info(
      'orbital-withheld',
      `There is no orbital response, as it needs the position matrix. \`position: false\` gives the value without it.`,
      ['orbital'],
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
  if (request.orbitalCurrent === 'complete') {
    yield info(
      'complete-orbital-current',
      'The orbital current and its Kubo sum run over all states. Full shells contribute to this definition, which is not that of Go et al.',
      ['orbital'],
    );
  }
  const { survey, symmetry, convergence } = run;
  const [lowest, highest] = [survey.lowest[0], survey.highest.at(-1)!];
  const margin = (highest - lowest) / 20 + 10 * BOLTZMANN * request.temperature;
  if (request.fermi.every((level) => level < lowest - margin || level > highest + margin)) {
    const range = `about ${lowest.toFixed(1)} to ${highest.toFixed(1)} eV`;
    yield warning(
      'levels-outside-bands',
      `No Fermi level is near the bands, which run from ${range}. Levels are absolute, unless \`relative\` is given.`,
    );
  }
  if (symmetry) yield* symmetryNotes(symmetry);
  if (run.isLevelRough) {
    yield warning(
      'level-not-converged',
      `The tolerance ${convergence!.tolerance} was not met, since the Fermi level is known only to ${Number(request.fermiError.toPrecision(2))} eV. The errors include that.`,
    );
  } else if (convergence && !convergence.met) {
    yield warning(
      'tolerance-not-met',
      `The tolerance ${convergence.tolerance} was not met within ${convergence.maxPoints} k-points. The errors say how far it got. Raise \`maxPoints\`, or add temperature or broadening.`,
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
  const { fallbackReason: reason, lapackRefusal } = backend.info;
  return [
    ...inherited,
    ...own.filter(({ code }) => !inherited.some((note) => note.code === code)),
    ...(reason ? [info('wasm-fallback', `The slower WebAssembly kernels ran, because ${reason}.`)] : []),
    ...(lapackRefusal && model.centres.length > LARGEST_LANE_ORDER
      ? [info('lapack-unused', `The slower built-in algebra ran, because ${lapackRefusal}.`)]
      : []),
  ];
}
