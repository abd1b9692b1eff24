// What the commands share that run stages in a folder.
import { ConvergenceError, type DftIteration } from '@hall/cdft';
import type { Progress } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { MESH_OPTIONS, type MeshOptions, type Stage, type WorkflowOptions } from '@hall/workflows';
import { type MachineFlags, machineOf } from '../common-flags.js';
import { iterationStatus } from '../dft/log.js';
import { Failure, stoppable } from '../failure.js';
import type { LongRunFlags } from '../long-runs/flags.js';
import type { OutputFlags } from '../output/deliver.js';
import { type StatusLog, withStatusLog } from '../output/status-log.js';
import { folderOf } from './flags.js';

export interface ChainFlags extends OutputFlags, MachineFlags, LongRunFlags {
  readonly pseudoDir?: string;
}

export interface WannierFlags extends Omit<MeshOptions, 'sphereRadius' | 'relative'> {
  readonly sphere?: MeshOptions['sphereRadius'];
}

/** On the command line, windows count from the Fermi level. */
export function wannierOptions(flags: WannierFlags): MeshOptions {
  return {
    ...optionsFor(MESH_OPTIONS.omit({ relative: true, orbitalCurrent: true }), flags),
    ...(flags.orbitalCurrent === 'complete' && { orbitalCurrent: flags.orbitalCurrent }),
    ...(flags.sphere !== undefined && { sphereRadius: flags.sphere }),
    ...((flags.outer !== undefined || (flags.frozen ?? false) !== false) && { relative: true }),
  };
}

const STAGES: Record<Stage['name'], string> = {
  dft: 'DFT',
  orbitals: 'Orbitals on the mesh',
  wannier: 'Wannier functions',
  variant: 'Wannier functions, for the error of the model',
  projection: 'Fit and projection',
};

export type StagePart = Parameters<Required<WorkflowOptions>['onPart']>[0];

/** The name of each part, and what its progress counts. */
const PARTS: Record<StagePart, [string, string]> = {
  overlaps: ['overlaps', 'k-points'],
  disentanglement: ['disentanglement', 'steps at most'],
  localisation: ['localisation', 'steps at most'],
  operators: ['operators', 'k-points'],
  comparison: ['Hall tensors to compare', 'k-points'],
  level: ['Fermi level', 'k-points'],
  fit: ['fit', 'readings of the runs'],
  projection: ['projection', 'grid points'],
};

export const partStatus = (part: StagePart, progress?: Progress): string =>
  PARTS[part][0] + (progress ? `, ${progress.done} of ${progress.total} ${PARTS[part][1]}` : '');

/** A line for each stage, and now and then one from within a long one. */
function stageLog(
  log: StatusLog,
): Pick<WorkflowOptions, 'onStage' | 'onPart' | 'onIteration' | 'onProgress'> {
  let part: StagePart | undefined;
  let last: DftIteration | undefined;
  return {
    onStage({ name, label, reused }) {
      part = last = undefined;
      log.stage(`${STAGES[name]}${label ? `: ${label}` : ''}${reused ? ' (kept from before)' : ''}`);
    },
    onPart: (next) => log.status(partStatus((part = next))),
    onIteration: (iteration) => void (last = iteration),
    onProgress: (progress) => log.status(part ? partStatus(part, progress) : iterationStatus(last, progress)),
  };
}

export async function inFolder<Result>(
  path: string,
  flags: ChainFlags,
  work: (options: WorkflowOptions) => Promise<Result>,
): Promise<Result> {
  const folder = folderOf(path, flags);
  try {
    return await stoppable((signal) =>
      withStatusLog(flags, (log) =>
        work({ folder, signal, role: flags.role, ...machineOf(flags), ...stageLog(log) }),
      ),
    );
  } catch (error) {
    if (!(error instanceof ConvergenceError || error instanceof Failure)) throw error;
    const kept =
      error instanceof Failure
        ? `and k-points are kept in ${folder}, and the same command goes on from there`
        : `are kept in ${folder}`;
    throw new Failure(`${error.message} The finished stages ${kept}.`);
  }
}
