// The crystal and its targets, from the files and the flags.
import { checkConstraint, type DftSystem, type SpinConstraint } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput } from '@hall/cdft/node';
import { InputError } from '@hall/core';
import { readJson } from '@hall/core/internal';
import { fileSource, type RunRole } from '@hall/core/node';
import type { MachineFlags } from '../common-flags.js';
import { checkOutputs, type OutputFlags } from '../output/deliver.js';
import { refuseFlags } from '../refuse-flags.js';
import { STRUCTURE_FLAGS, type StructureFlags } from './structure-flags.js';
import { isStructureFile, type PlannedStructure, planStructure, type Purpose } from './structure.js';

export interface SystemFlags extends OutputFlags, MachineFlags, StructureFlags {
  readonly role?: RunRole;
  readonly radius?: DftSystem['sphereRadius'];
  readonly symmetry: boolean;
  readonly idealize?: boolean;
  readonly distinctLabels?: boolean;
  readonly partialSpinOrbit?: boolean;
  readonly constrain?: string;
}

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
