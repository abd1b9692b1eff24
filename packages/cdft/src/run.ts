import { InputError, pacer } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { POINT_CONTROL } from './control.js';
import { inputsOf } from './inputs.js';
import { localRunner } from './orbitals/pool.js';
import { loadBlocks, readCheckpoint, saveCheckpoint } from './scf/checkpoint.js';
import { EffectivePotential } from './scf/effective-potential.js';
import { firstState, iterate, type LoopState } from './scf/loop.js';
import { failureOf, type FailureReason, lacksBands } from './scf/outcome.js';
import { resultOf } from './scf/result.js';
import { checkState, startingVariables, stateOf } from './scf/start.js';
import { checkRoom, prepare, withMoreBands } from './setup/setup.js';
import { ewald } from './terms/ewald.js';
import type { DftIteration, DftRun, DftState, DftSystem, SpinConstraint } from './types.js';

/** Progress counts the k-points of the present iteration, with each collinear spin by itself. */
export const DFT_OPTIONS = POINT_CONTROL.extend({
  constraint: option.any<SpinConstraint>('the targets of the moments'),
  start: option.any<DftState>(
    'the state of a run of the same crystal, whose positions, targets, starting moments and cutoffs may differ',
  ),
  onIteration: option.any<(iteration: DftIteration, state: () => DftState) => void | Promise<void>>(
    'the run waits for it, and state gives what a restart needs',
  ),
});

export type DftOptions = z.input<typeof DFT_OPTIONS>;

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
  const {
    constraint,
    start,
    onIteration,
    onProgress,
    keep,
    signal,
    runner = localRunner(),
  } = parseOptions(DFT_OPTIONS, options);
  const began = performance.now();
  const pause = pacer(signal);
  const prepared = await prepare(system, constraint);
  if (system.spin === 'collinear' && !system.moments && !constraint && system.totalMoment === undefined)
    throw new InputError(
      'the run has two spins and no starting moments, so it would stay nonmagnetic',
      'Give moments (starting_magnetization), or a run without spin (nspin = 1).',
    );
  if (start !== undefined) checkState(system, start);
  const ions = ewald(prepared.problem.cell, prepared.valences);
  const records = keep?.(inputsOf(system, [{ constraint }], null));
  let checkpoint = records && (await readCheckpoint(records));
  let [state, history, growths] = [start, [] as readonly DftIteration[], checkpoint?.growths ?? 0];
  await pause();
  for (;;) {
    let setup = prepared;
    for (let growth = 0; growth < growths; growth++) setup = withMoreBands(setup);
    checkRoom(setup.problem);
    const total = setup.problem.blocks.length;
    let [loop, done] = [undefined as LoopState | undefined, 0];
    const pool = await runner.start(
      { ...setup.problem, isResumable: keep !== undefined },
      { signal, onBlock: () => onProgress?.({ done: ++done, total }) },
    );
    try {
      if (checkpoint && !(await loadBlocks(records!, pool, checkpoint, signal))) {
        [checkpoint, growths] = [undefined, 0];
        continue;
      }
      const effective = new EffectivePotential(setup, runner.backend);
      const first = checkpoint?.loop ?? firstState(setup, startingVariables(effective, state), history);
      const end = await iterate(effective, pool, first, ions.energy, {
        pause,
        onStep(next) {
          [loop, done] = [next, next === checkpoint?.loop ? checkpoint.finished : 0];
          onProgress?.({ done, total });
        },
        async onIteration(iteration, variables) {
          await onIteration?.(iteration, () => stateOf(effective, variables));
          // From now on the caller's state is the later one, should the process be killed.
          if (checkpoint) await records!.clear();
          checkpoint = undefined;
        },
      });
      if (end.outcome === 'converged' && lacksBands(setup, end.step)) {
        // Too few bands can lose a moment for good, so only the charge carries over.
        const last = stateOf(effective, end.variables);
        state = { ...last, density: last.density.slice(0, 1) };
        history = end.history;
        growths++;
        continue;
      }
      const failure = failureOf(setup, end);
      const result = await resultOf(effective, pool, end, ions, runner.backend.info);
      const run = {
        system,
        constraint,
        result: { ...result, converged: !failure, timing: { seconds: (performance.now() - began) / 1000 } },
        state: stateOf(effective, end.variables),
      };
      await records?.clear();
      if (failure) throw new ConvergenceError(...failure, run);
      return run;
    } catch (error) {
      if (records && loop && signal?.aborted && error === signal.reason)
        await saveCheckpoint(records, pool, loop, growths);
      throw error;
    } finally {
      await pool.close();
    }
  }
}
