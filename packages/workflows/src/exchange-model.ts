// The exchange model of @hall/skyrmion, from constrained runs with random spins and the nonmagnetic Wannier functions.
import { dftFields, type DftResult, type DftRun, type DftSystem } from '@hall/cdft';
import { pointFolder } from '@hall/cdft/node';
import { BOHR, breathe, type Note, toCartesian } from '@hall/core';
import { leaveUnlessLeading, removePoints } from '@hall/runs/node';
import {
  type ExchangeFit,
  type ExchangeModel,
  fitExchangeField,
  projectField,
  type ScalarGrid,
  type SpinRun,
} from '@hall/skyrmion';
import { planFunctions, wannieriseStates, type WannierReport } from '@hall/wannier';
import { threadedRunner } from '@hall/zone/node';
import { type DftExchangeOptions, type ExchangePlan, planExchange } from './exchange-plan.js';
import { orbitalKey, stateOptions, statesOf, withEnoughBands } from './orbitals.js';
import { Workflow } from './workflow.js';

export interface DftExchange {
  readonly exchange: ExchangeModel;
  readonly fit: ExchangeFit;
  readonly wannier: WannierReport;
  /** The nonmagnetic run. */
  readonly dft: DftResult;
  /** The magnetic runs, with the defaults filled in. */
  readonly runs: ExchangePlan['settings'];
}

async function gridsOf(
  run: DftRun,
  name: string,
  { runner, options }: Workflow,
): Promise<Required<SpinRun<ScalarGrid>>> {
  await breathe(options.signal);
  const { lattice, grid: shape, magnetization, field, potential } = await dftFields(run, { runner });
  const atoms = run.system.atoms.map(({ position }) => toCartesian(position, lattice));
  const grid = (values: Float64Array): ScalarGrid => ({
    name,
    lattice,
    origin: [0, 0, 0],
    shape,
    values,
    atoms,
  });
  return {
    magnetization: magnetization.value.map((values) => grid(values.map((value) => value * BOHR ** 3))),
    field: field.value.map(grid),
    potential: grid(potential.value),
  };
}

/** Each run holds the directions of its spins, so that it converges fully and keeps them. */
export async function dftExchangeModel(given: DftSystem, options: DftExchangeOptions): Promise<DftExchange> {
  const { crystal, magnetic: planned, nonmagnetic: plain, settings } = await planExchange(given, options);
  const { neighbours, coupling, scalar, radius, range, electrons, signal, onProgress } = options;
  const workflow = await Workflow.open(options);
  await workflow.shareRuns([...planned, { system: plain, label: 'nonmagnetic' }]);
  if (options.role) leaveUnlessLeading(options.role);

  const nonmagnetic = await workflow.dft(plain, undefined, 'nonmagnetic');
  const kept: string[] = [];
  const { model, functions, report } = await withEnoughBands(nonmagnetic, options, async (bands) => {
    const states = await statesOf(workflow, nonmagnetic, bands);
    options.onStage?.({ name: 'wannier', reused: false });
    // The functions are not stored, so their k-points stay until the projection is done.
    const stem = workflow.stem('wannier', orbitalKey(nonmagnetic, bands));
    if (stem) kept.push(`${stem}.points`);
    const keep = stem ? pointFolder(`${stem}.points`) : undefined;
    return wannieriseStates(states, { ...stateOptions(bands), ...workflow.wannierControl, keep });
  });

  const runs: SpinRun<ScalarGrid>[] = [];
  const notes = new Map<string, Note>();
  for (const { system, constraint, label } of planned) {
    const run = await workflow.dft(system, constraint, label);
    runs.push(await gridsOf(run, label, workflow));
    // Every run keeps its own warnings. What all runs merely record is said once.
    for (const note of run.result.notes) {
      const key = note.level === 'warning' ? `${label} ${note.code}` : note.code;
      if (!notes.has(key)) notes.set(key, { ...note, message: `In the run with ${label}: ${note.message}` });
    }
  }

  options.onStage?.({ name: 'projection', reused: false });
  options.onPart?.('fit');
  const { potential } = await gridsOf(nonmagnetic, 'the nonmagnetic run', workflow);
  const fitted = await fitExchangeField(
    { crystal, runs, nonmagnetic: potential, valenceElectrons: nonmagnetic.result.settings.electrons },
    { neighbours, coupling, scalar, radius, unit: 'eV', signal, onProgress },
  );
  const fit = { ...fitted, notes: [...notes.values(), ...fitted.notes] };
  const runner = threadedRunner({ threads: options.threads, backend: options.backend });
  options.onPart?.('projection');
  const { exclude } = planFunctions({ ...plain, species: plain.pseudopotentials, spin: 'none' }, options);
  const inModel = { ...fit, valenceElectrons: nonmagnetic.result.settings.electrons - 2 * exclude };
  const exchange = await projectField(model, functions, inModel, {
    range,
    electrons,
    runner,
    signal,
    onProgress,
  });
  for (const folder of kept) await removePoints(folder);
  return { exchange, fit, wannier: report, dft: nonmagnetic.result, runs: settings };
}
