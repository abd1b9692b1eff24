// The crystal and its targets, from the files and the flags.
import { checkConstraint, type DftSystem, type SpinConstraint } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput } from '@hall/cdft/node';
import { InputError } from '@hall/core';
import { readJson } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { checkOutputs } from '../output/deliver.js';
import { refuseFlags } from '../refuse-flags.js';
import type { SystemFlags } from './runner.js';
import { isStructureFile, type PlannedStructure, planStructure, type Purpose } from './structure.js';
import { STRUCTURE_FLAGS } from './structure-flags.js';

/** The example's moments, at a right angle. */
export const CANTED: SpinConstraint = {
  moments: [
    [0, 0, 2],
    [2, 0, 0],
  ],
};

async function readTargets(file: string, system: DftSystem): Promise<SpinConstraint> {
  const constraint = (await readJson(fileSource(file))).value as SpinConstraint;
  try {
    checkConstraint(system, constraint);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problem, error.remedy, { file }) : error;
  }
  return constraint;
}

export interface LoadedSystem {
  readonly system: DftSystem;
  readonly constraint?: SpinConstraint;
  /** Only for a structure file. */
  readonly plan?: PlannedStructure;
}

export async function loadSystem(
  path: string | undefined,
  flags: SystemFlags,
  purpose: Purpose = {},
): Promise<LoadedSystem> {
  checkOutputs(flags);
  const plan =
    path !== undefined && (await isStructureFile(path))
      ? await planStructure(path, flags, purpose)
      : undefined;
  if (!plan) refuseFlags(flags, STRUCTURE_FLAGS, 'with an input of pw.x, which has its own settings');
  const system: DftSystem = {
    ...(plan?.system ?? (await readDftInput(path ?? EXAMPLE_INPUT, { pseudoFolder: flags.pseudoDir }))),
    sphereRadius: flags.radius,
    ...(!flags.symmetry && { symmetry: 'none' }),
    ...(flags.idealize === false && { idealize: false }),
    distinctLabels: flags.distinctLabels,
    partialSpinOrbit: flags.partialSpinOrbit,
  };
  return {
    system,
    ...(plan && { plan }),
    constraint: flags.constrain === undefined ? undefined : await readTargets(flags.constrain, system),
  };
}

export const titleOf = ({ name }: DftSystem): string => name ?? 'Crystal';
