import { dot, norm } from '@hall/core';
import { breathe, checkNames, RYDBERG } from '@hall/core/internal';
import { type DftRunner, localRunner } from './orbitals/crew.js';
import { Environment } from './scf/environment.js';
import { iterate, LARGEST_LAMBDA, type LoopEnd } from './scf/loop.js';
import { resultOf } from './scf/result.js';
import { checkState, startingVariables, stateOf } from './scf/start.js';
import { largestOf } from './scf/step.js';
import { prepare, type Setup } from './setup/setup.js';
import { ewald } from './terms/ewald.js';
import type { DftIteration, DftRun, DftState, DftSystem, SpinConstraint } from './types.js';

export interface DftControl {
  /** By default the calling thread, with the WebAssembly kernels. */
  readonly runner?: DftRunner;
  /** On abort the call rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface DftOptions extends DftControl {
  readonly constraint?: SpinConstraint;
  /** The state of a run of the same crystal, whose positions, targets, starting moments and cutoffs may differ. */
  readonly start?: DftState;
  /** The run waits for it. `state` gives what a restart needs. */
  readonly onIteration?: (iteration: DftIteration, state: () => DftState) => void | Promise<void>;
}

/** A run that has no answer. `run` holds its last iteration, and the state to go on from. */
export class ConvergenceError extends Error {
  override readonly name = 'ConvergenceError';

  constructor(
    message: string,
    readonly reason: 'unconverged' | 'unreachable',
    readonly run: DftRun,
  ) {
    super(message);
    // An uncaught error would print the whole density.
    Object.defineProperty(this, 'run', { enumerable: false });
  }
}

/** Below this size in μB, a moment has no direction to hold. */
const VANISHED = 1e-3;

function failureOf(
  { targets, tolerance, constraint }: Setup,
  { outcome, step, history }: LoopEnd,
): [string, ConvergenceError['reason']] | undefined {
  const shown = (value: number) => Number(value.toPrecision(3));
  if (outcome === 'unreachable') {
    const atom = step.output.lambda.map(norm).indexOf(largestOf(step.output.lambda));
    const problem = `the target of atom ${atom + 1} is out of reach: λ has passed ${shown(RYDBERG * LARGEST_LAMBDA)} eV/μB, and the moment is ${shown(norm(step.moments[atom]))} μB`;
    return [`${problem}. Ask for less, or give a larger sphere or more bands.`, 'unreachable'];
  }
  if (outcome === 'exhausted') {
    const { accuracy, momentError } = history.at(-1)!;
    const moments = momentError === undefined ? '' : `, and the moments miss by ${shown(momentError)} μB`;
    const problem = `the run has not converged in ${history.length} iterations: the energy's error is ${shown(accuracy)} eV against a tolerance of ${shown(RYDBERG * tolerance)} eV${moments}`;
    const remedy = constraint?.penalty ? 'a weaker penalty' : 'more iterations (electron_maxstep)';
    return [`${problem}. Try ${remedy}, less mixing (mixing_beta) or wider smearing.`, 'unconverged'];
  }
  const atom = targets.findIndex(
    ({ direction }, i) => direction && dot(direction, step.moments[i]) < -VANISHED,
  );
  if (atom < 0) return undefined;
  return [
    `the moment of atom ${atom + 1} has passed through zero, and points against its direction. Constrain its size too.`,
    'unreachable',
  ];
}

/** Solves the Kohn-Sham equations. It rejects with a `ConvergenceError` rather than give an unconverged result. */
export async function runDft(system: DftSystem, options: DftOptions = {}): Promise<DftRun> {
  checkNames(options, ['constraint', 'start', 'onIteration', 'runner', 'signal']);
  const { constraint, start, onIteration, signal, runner = localRunner() } = options;
  const began = performance.now();
  const setup = await prepare(system, constraint);
  if (start !== undefined) checkState(system, start);
  signal?.throwIfAborted();
  const crew = await runner.start(setup.problem);
  try {
    const environment = new Environment(setup, runner.backend);
    const ions = ewald(setup.problem.cell, setup.valences);
    const end = await iterate(
      environment,
      crew,
      startingVariables(environment, start),
      ions.energy,
      async (iteration, variables) => {
        await onIteration?.(iteration, () => stateOf(environment, variables));
        await breathe(signal);
      },
    );
    const failure = failureOf(setup, end);
    const result = await resultOf(environment, crew, end, ions, runner.backend.info);
    const run = {
      system,
      constraint,
      result: { ...result, converged: !failure, timing: { seconds: (performance.now() - began) / 1000 } },
      state: stateOf(environment, end.variables),
    };
    if (failure) throw new ConvergenceError(...failure, run);
    return run;
  } finally {
    await crew.close();
  }
}
