import type { DftResult, DftSystem, SpinConstraint } from '@hall/cdft';
import { type BlochModel, given, InputError } from '@hall/core';
import { option, optionsFor, parseOptions } from '@hall/core/options';
import { keyOf } from '@hall/runs/node';
import { wannieriseStates, type WannierReport } from '@hall/wannier';
import { readModel, writeModel } from '@hall/wannier/node';
import { z } from 'zod';
import { withCountedLevel } from './counted-level.js';
import { REVISIONS, runKey } from './keys.js';
import { SPACINGS, wannierMeshOf } from './meshes.js';
import {
  MESH_OPTIONS,
  type MeshOptions,
  orbitalKey,
  planOrbitals,
  stateOptions,
  statesOf,
  withEnoughBands,
} from './orbitals.js';
import { PROJECTOR_OPTIONS, projectorFault, withSoundL } from './responses.js';
import { type Remake, withSpread } from './spread.js';
import { type KeptRun, Workflow, WORKFLOW_OPTIONS } from './workflow.js';

/** A finer mesh helps if it brings the error of the bands below this share. */
const LEAST_GAIN = 0.85;

const MODEL_OPTIONS = MESH_OPTIONS.extend({
  ...PROJECTOR_OPTIONS.shape,
  modelError: option.flag(
    'repeat the functions with other windows, a finer mesh and another gauge, for the error bar (default: one other window)',
    'either',
  ),
});

type ModelOptions = z.input<typeof MODEL_OPTIONS>;

export const CRYSTAL_MODEL_OPTIONS = MODEL_OPTIONS.extend({
  ...WORKFLOW_OPTIONS.shape,
  constraint: option.any<SpinConstraint>('the targets of the moments'),
});

export type CrystalModelOptions = z.input<typeof CRYSTAL_MODEL_OPTIONS>;

export interface CrystalModel {
  readonly model: BlochModel;
  readonly dft: DftResult;
  readonly wannier: WannierReport;
  /** The model's `.hall` file in the folder. */
  readonly file?: string;
}

async function modelOf(workflow: Workflow, run: KeptRun, options: ModelOptions): Promise<CrystalModel> {
  const { onStage } = workflow.options;
  const fault = projectorFault(run.system.atoms.map(({ species }) => run.system.pseudopotentials[species]));
  const settings = {
    ...stateOptions(options),
    ...given(options, ['modelError']),
    ...(fault && { allowOneProjector: options.allowOneProjector ?? false }),
  };
  const key = keyOf(orbitalKey(run, options), settings, REVISIONS.wannier);
  const stem = workflow.stem('wannier', key);
  const [file, name] = [stem && `${stem}.hall`, run.system.name];
  // A model that is missing or damaged is quickly made again.
  const kept = {
    model: file && (await readModel(file).catch(() => undefined)),
    report: await workflow.folder?.read<WannierReport>(`wannier-${key}.json`),
  };
  if (kept.model && kept.report) {
    onStage?.({ name: 'wannier', reused: true });
    return { model: { ...kept.model, name }, dft: run.result, wannier: { ...kept.report, name }, file };
  }
  const states = await statesOf(workflow, run, options);
  onStage?.({ name: 'wannier', reused: false });
  const { model, report } = await workflow.withPoints('wannier', key, async (keep) => {
    const control = { ...workflow.wannierControl, keep };
    const { model: whole, report } = await wannieriseStates(states, {
      ...stateOptions(options),
      ...control,
      operations: states.operations,
    });
    // Variants need not keep the symmetry, as localised functions do not.
    const remake: Remake = async (label, change) => {
      const changed = { ...options, ...change };
      const own =
        orbitalKey(run, changed) === orbitalKey(run, options)
          ? states
          : await statesOf(workflow, run, changed, label);
      onStage?.({ name: 'variant', label, reused: false });
      return (await wannieriseStates(own, { ...stateOptions(changed), ...control })).model;
    };
    const made = {
      model: withSoundL(whole, fault, options),
      report,
      options,
      bands: states.energies[0].length,
    };
    const withError =
      options.modelError === false
        ? made.model
        : await withSpread(made, remake, run, options.modelError === true, workflow.options);
    const model = await withCountedLevel(withError, report, run, options, workflow.options);
    if (file) {
      await writeModel(file, model, { overwrite: true });
      await workflow.folder!.write(`wannier-${key}.json`, report);
    }
    return { model, report };
  });
  // This call gives the same bits as those that will find the file.
  return {
    model: file ? { ...(await readModel(file)), name } : model,
    dft: run.result,
    wannier: report,
    file,
  };
}

/** The default mesh is made finer for as long as the interpolation is poor and that helps. */
async function onFineEnoughMesh(
  workflow: Workflow,
  run: KeptRun,
  options: ModelOptions,
): Promise<CrystalModel> {
  const onMesh = (wannierMesh: MeshOptions['wannierMesh']) =>
    withEnoughBands(run, { ...options, wannierMesh }, (settings) => modelOf(workflow, run, settings));
  if (options.wannierMesh !== undefined) return onMesh(options.wannierMesh);
  const errorOf = ({ wannier }: CrystalModel) => wannier.bandError!.value.rms;
  const [first, ...finer] = SPACINGS.map((spacing) => wannierMeshOf(run.system, undefined, spacing));
  let best = await onMesh(first);
  for (const mesh of finer) {
    if (!best.wannier.notes.some(({ code }) => code === 'poor-interpolation')) break;
    if (mesh.join() === best.wannier.mesh.join()) continue;
    const found = await onMesh(mesh);
    if (errorOf(found) > LEAST_GAIN * errorOf(best)) break;
    best = found;
  }
  return best;
}

/** DFT, the orbitals on a mesh, and their Wannier model with the true spin and with L in atomic spheres. */
export async function crystalModel(
  system: DftSystem,
  options: CrystalModelOptions = {},
): Promise<CrystalModel> {
  const { constraint } = parseOptions(CRYSTAL_MODEL_OPTIONS, options);
  const hasSpin =
    constraint ??
    (system.spin ? system.spin !== 'none' : (system.spinOrbit ?? system.moments?.flat().some(Boolean)));
  planOrbitals(system, hasSpin ? 'noncollinear' : 'none', options);
  const workflow = await Workflow.open(options);
  const settings = optionsFor(MODEL_OPTIONS, options);
  return workflow.once(keyOf(runKey({ system, constraint }), settings, REVISIONS.wannier), async () => {
    const run = await workflow.dft(system, constraint);
    if (run.result.momentsVanished)
      throw new InputError(
        'the starting moments have vanished, so the responses would be those of the nonmagnetic crystal',
        "Hold their sizes (`constraint`), or remove starting_magnetization to get that crystal (`moments: 'none'` for a structure file).",
        { file: system.name },
      );
    return onFineEnoughMesh(workflow, run, options);
  });
}
