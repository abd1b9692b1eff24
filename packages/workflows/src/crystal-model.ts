import type { DftResult, DftSystem, SpinConstraint } from '@hall/cdft';
import type { BlochModel } from '@hall/core';
import { checkNames } from '@hall/core/internal';
import { wannieriseStates, type WannierReport } from '@hall/wannier';
import { readModel, writeModel } from '@hall/wannier/node';
import { existsSync } from 'node:fs';
import {
  MESH_OPTIONS,
  type MeshOptions,
  orbitalKey,
  planOrbitals,
  stateOptions,
  statesOf,
} from './orbitals.js';
import {
  keyOf,
  readDocument,
  Workflow,
  WORKFLOW_OPTIONS,
  type WorkflowOptions,
  writeDocument,
} from './workflow.js';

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

/** DFT, the orbitals on a mesh, and their Wannier model with the true spin and with L in atomic spheres. */
export async function crystalModel(
  system: DftSystem,
  options: CrystalModelOptions = {},
): Promise<CrystalModel> {
  checkNames(options, [...WORKFLOW_OPTIONS, ...MESH_OPTIONS, 'constraint']);
  const { constraint, signal } = options;
  const hasSpin =
    constraint ??
    (system.spin ? system.spin !== 'none' : (system.spinOrbit ?? system.moments?.flat().some(Boolean)));
  planOrbitals(system, hasSpin ? 'noncollinear' : 'none', options);
  const workflow = await Workflow.open(options);
  const run = await workflow.dft(system, constraint);
  const key = keyOf(orbitalKey(run, options), stateOptions(options));
  const stem = workflow.stem('wannier', key);
  const [file, name] = [stem && `${stem}.hall`, system.name];
  if (file && existsSync(file) && existsSync(`${stem}.json`)) {
    options.onStage?.({ name: 'wannier', reused: true });
    return {
      model: { ...(await readModel(file)), name },
      dft: run.result,
      wannier: { ...(await readDocument<WannierReport>(`${stem}.json`)), name },
      file,
    };
  }
  const states = await statesOf(workflow, run, options);
  options.onStage?.({ name: 'wannier', reused: false });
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
  return { model, dft: run.result, wannier: report, file };
}
