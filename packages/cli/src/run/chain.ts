// What the commands share that run stages in a folder.
import { ConvergenceError } from '@hall/cdft';
import { given } from '@hall/core/internal';
import type { MeshOptions, Stage, WorkflowOptions } from '@hall/workflows';
import { parse } from 'node:path';
import { type MachineFlags, machineOf } from '../common-flags.js';
import { Failure, stoppable } from '../failure.js';
import type { LongRunFlags } from '../long-runs/flags.js';
import type { OutputFlags } from '../output/deliver.js';
import { printable } from '../output/text.js';

export interface ChainFlags extends OutputFlags, MachineFlags, LongRunFlags {
  readonly pseudoDir?: string;
}

export interface WannierFlags extends Omit<MeshOptions, 'sphereRadius' | 'relative'> {
  readonly sphere?: MeshOptions['sphereRadius'];
}

/** On the command line, windows count from the Fermi level. */
export function wannierOptions(flags: WannierFlags): MeshOptions {
  return {
    ...given(flags, [
      'wannierMesh',
      'bands',
      'projections',
      'exclude',
      'frozen',
      'outer',
      'localise',
      'positionFormula',
    ]),
    ...(flags.sphere !== undefined && { sphereRadius: flags.sphere }),
    ...((flags.outer !== undefined || (flags.frozen ?? false) !== false) && { relative: true }),
  };
}

const STAGES: Record<Stage['name'], string> = {
  dft: 'DFT',
  orbitals: 'Orbitals on the mesh',
  wannier: 'Wannier functions',
  projection: 'Fit and projection',
};

/** In ms. */
const LOG_EVERY = 15_000;

/** A line for each stage, and now and then one from within a long one. */
function stageLog({ quiet }: OutputFlags): Pick<WorkflowOptions, 'onStage' | 'onIteration' | 'onProgress'> {
  let shown = 0;
  const write = (line: string) => {
    if (!quiet) process.stderr.write(`${printable(line)}\n`);
    shown = performance.now();
  };
  const now = (line: string) => performance.now() - shown > LOG_EVERY && write(`  ${line}`);
  return {
    onStage: ({ name, label, reused }) =>
      write(`${STAGES[name]}${label ? `: ${label}` : ''}${reused ? ' (kept from before)' : ''}`),
    onIteration: ({ iteration, accuracy }) =>
      void now(`iteration ${iteration}, error ${accuracy.toExponential(1)} eV`),
    onProgress: ({ done, total }) => void now(`${done} of ${total} points`),
  };
}

export async function inFolder<Result>(
  path: string,
  flags: ChainFlags,
  work: (options: WorkflowOptions) => Promise<Result>,
): Promise<Result> {
  const folder = flags.runDir ?? `${parse(path).name}.run`;
  try {
    return await stoppable((signal) =>
      work({ folder, signal, role: flags.role, ...machineOf(flags), ...stageLog(flags) }),
    );
  } catch (error) {
    if (!(error instanceof ConvergenceError || error instanceof Failure)) throw error;
    throw new Failure(`${error.message} The finished stages are kept in ${folder}.`);
  }
}
