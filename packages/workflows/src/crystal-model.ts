import type { DftResult, DftRun, DftSystem, SpinConstraint } from '@hall/cdft';
import type { BlochModel } from '@hall/core';
import { checkNames, given } from '@hall/core/internal';
import { readDocument, writeDocument } from '@hall/core/internal/run-folder';
import { wannieriseStates, type WannierReport } from '@hall/wannier';
import { readModel, writeModel } from '@hall/wannier/node';
import {
  MESH_OPTIONS,
  type MeshOptions,
  orbitalKey,
  planOrbitals,
  stateOptions,
  statesOf,
  withEnoughBands,
} from './orbitals.js';
import { keyOf, runKey } from './keys.js';
import { Workflow, WORKFLOW_OPTIONS, type WorkflowOptions } from './workflow.js';

export interface CrystalModelOptions extends WorkflowOptions, MeshOptions {
  readonly constraint?: SpinConstraint;
}

export interface CrystalModel {
  readonly model: BlochModel;
  readonly dft: DftResult;
  readonly wannier: WannierReport;
  /** The model's `.hall` file in the folder. */
  readonly file?: string;
}

async function modelOf(workflow: Workflow, run: DftRun, options: MeshOptions): Promise<CrystalModel> {
  const { onStage, signal } = workflow.options;
  const key = keyOf(orbitalKey(run, options), stateOptions(options));
  const stem = workflow.stem('wannier', key);
  const [file, name] = [stem && `${stem}.hall`, run.system.name];
  // A model that is missing or damaged is quickly made again.
  const kept =
    file &&
    (await Promise.all([readModel(file), readDocument<WannierReport>(`${stem}.json`)]).catch(
      () => undefined,
    ));
  if (kept) {
    onStage?.({ name: 'wannier', reused: true });
    return {
      model: { ...kept[0], name },
      dft: run.result,
      wannier: { ...kept[1], name },
      file,
    };
  }
  const states = await statesOf(workflow, run, options);
  onStage?.({ name: 'wannier', reused: false });
  const { model, report } = await wannieriseStates(states, {
    ...stateOptions(options),
    backend: workflow.runner.backend,
    memoryLimit: workflow.memoryLimit,
    signal,
  });
  if (file) {
    await writeModel(file, model, { overwrite: true });
    await writeDocument(`${stem}.json`, report);
  }
  // This call gives the same bits as those that will find the file.
  return {
    model: file ? { ...(await readModel(file)), name } : model,
    dft: run.result,
    wannier: report,
    file,
  };
}

/** DFT, the orbitals on a mesh, and their Wannier model with the true spin and with L in atomic spheres. */
export async function crystalModel(
  system: DftSystem,
  options: CrystalModelOptions = {},
): Promise<CrystalModel> {
  checkNames(options, [...WORKFLOW_OPTIONS, ...MESH_OPTIONS, 'constraint']);
  const { constraint } = options;
  const hasSpin =
    constraint ??
    (system.spin ? system.spin !== 'none' : (system.spinOrbit ?? system.moments?.flat().some(Boolean)));
  planOrbitals(system, hasSpin ? 'noncollinear' : 'none', options);
  const workflow = await Workflow.open(options);
  const settings = given(options, MESH_OPTIONS);
  return workflow.once(keyOf(runKey({ system, constraint }), settings), async () => {
    const run = await workflow.dft(system, constraint);
    return withEnoughBands(run, options, (settings) => modelOf(workflow, run, settings));
  });
}
