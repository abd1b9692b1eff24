import { InputError } from '@hall/core';
import { breathe, checkNames } from '@hall/core/internal';
import { type DftRunner, localRunner } from './orbitals/crew.js';
import { Environment } from './scf/environment.js';
import { iterate } from './scf/loop.js';
import { failureOf, type FailureReason, lacksBands } from './scf/outcome.js';
import { resultOf } from './scf/result.js';
import { checkState, startingVariables, stateOf } from './scf/start.js';
import { withMoreBands } from './setup/bands.js';
import { checkRoom, prepare } from './setup/setup.js';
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
    readonly reason: FailureReason,
    readonly run: DftRun,
  ) {
    super(message);
    // An uncaught error would print the whole density.
    Object.defineProperty(this, 'run', { enumerable: false });
  }
}

/** Solves the Kohn-Sham equations. It rejects with a `ConvergenceError` rather than give a result that is not one. */
export async function runDft(system: DftSystem, options: DftOptions = {}): Promise<DftRun> {
  checkNames(options, ['constraint', 'start', 'onIteration', 'runner', 'signal']);
  const { constraint, start, onIteration, signal, runner = localRunner() } = options;
  const began = performance.now();
  let setup = await prepare(system, constraint);
  if (system.spin === 'collinear' && !system.moments && !constraint && system.totalMoment === undefined)
    throw new InputError(
      'the run has two spins and no starting moments, so it would stay nonmagnetic',
      'Give moments (starting_magnetization), or a run without spin (nspin = 1).',
    );
  if (start !== undefined) checkState(system, start);
  const ions = ewald(setup.problem.cell, setup.valences);
  let [state, history] = [start, [] as readonly DftIteration[]];
  for (;;) {
    signal?.throwIfAborted();
    const crew = await runner.start(setup.problem);
    try {
      const environment = new Environment(setup, runner.backend);
      const end = await iterate(
        environment,
        crew,
        startingVariables(environment, state),
        ions.energy,
        history,
        async (iteration, variables) => {
          await onIteration?.(iteration, () => stateOf(environment, variables));
          await breathe(signal);
        },
      );
      if (end.outcome === 'converged' && lacksBands(setup, end.step)) {
        // Too few bands can lose a moment for good, so only the charge carries over.
        const last = stateOf(environment, end.variables);
        state = { ...last, density: last.density.slice(0, 1) };
        setup = withMoreBands(setup);
        checkRoom(setup.problem);
        history = end.history;
        continue;
      }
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
}
