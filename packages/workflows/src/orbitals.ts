// The states from which a crystal's Wannier functions are made.
import {
  blochStates,
  type DftOrbitals,
  dftOrbitals,
  type DftRun,
  type DftSystem,
  type SpinKind,
  withHamiltonian,
} from '@hall/cdft';
import { readDftOrbitals, writeDftOrbitals } from '@hall/cdft/node';
import { type BlochStates, determinant, InputError, type Vec3 } from '@hall/core';
import { option, optionsFor } from '@hall/core/options';
import { keyOf } from '@hall/runs/node';
import { cartesianRotation, type SpaceOperation } from '@hall/symmetry/point-groups';
import { planFunctions, STATE_OPTIONS, type StateOptions, TooFewBands } from '@hall/wannier';
import { z } from 'zod';
import { wannierMeshOf } from './meshes.js';
import type { KeptRun, Workflow } from './workflow.js';

/** Those of `wannieriseStates` that decide the functions. */
const FUNCTION_OPTIONS = STATE_OPTIONS.pick({
  ...({
    projections: true,
    exclude: true,
    sphereRadius: true,
    frozen: true,
    outer: true,
    relative: true,
  } as const),
  ...({ localise: true, positionFormula: true, orbitalCurrent: true } as const),
});

export const MESH_OPTIONS = z.strictObject({
  wannierMesh: option.mesh('the Γ-centred ab initio mesh (default: steps of 0.4/Å at most)'),
  bands: option.integer('the bands to compute, with both spins (default: twice the functions)'),
  ...FUNCTION_OPTIONS.shape,
});

export type MeshOptions = z.input<typeof MESH_OPTIONS>;

export const stateOptions = (options: MeshOptions): StateOptions => optionsFor(FUNCTION_OPTIONS, options);

/** The mesh, and the bands of each spin. It refuses what can be refused before any run. */
export function planOrbitals(
  system: DftSystem,
  spin: SpinKind,
  options: MeshOptions,
): { mesh: Vec3; bands: number } {
  const plan = planFunctions(
    { ...system, species: system.pseudopotentials, spin: spin === 'none' ? 'none' : 'spinors' },
    options,
  );
  const { bands = plan.bands } = options;
  if (bands < plan.exclude + plan.functions)
    throw new InputError(
      `${bands} bands are too few for ${plan.functions} functions`,
      `Give about ${plan.bands} (\`bands\`), or leave that out.`,
    );
  // The highest bands of one collinear spin lie beyond those of the other, and are lost.
  return {
    mesh: wannierMeshOf(system, options.wannierMesh),
    bands: spin === 'collinear' ? Math.ceil(bands / 2) + 1 : bands,
  };
}

const planOf = ({ system, result }: DftRun, options: MeshOptions) =>
  planOrbitals(system, result.settings.spin, options);

export const orbitalKey = (run: KeptRun, options: MeshOptions): string =>
  keyOf(run.key, planOf(run, options));

/** The operations of a collinear run leave the spins alone. As spinors, its states have those that keep the z axis. */
function magneticGroup({ lattice, operations, energies }: DftOrbitals): readonly SpaceOperation[] {
  if (energies.length === 1) return operations;
  return operations.filter((operation) => {
    const turn = cartesianRotation(operation, lattice);
    return (operation.timeReversal ? -1 : 1) * determinant(turn) * turn[2][2] > 1 - 1e-6;
  });
}

export async function statesOf(
  workflow: Workflow,
  run: KeptRun,
  options: MeshOptions,
  label?: string,
): Promise<BlochStates & { operations: readonly SpaceOperation[] }> {
  const { signal, onProgress } = workflow.options;
  // The interpolation of a variant, which has a label, is not checked. Without smearing, the same points set the gap.
  const probes = label === undefined || !run.system.smearing;
  const key = probes ? orbitalKey(run, options) : keyOf(orbitalKey(run, options), { probes });
  const { stem, reused } = workflow.begin({ name: 'orbitals', label }, key, '.orbitals');
  const control = { runner: workflow.runner, memoryLimit: workflow.memoryLimit / 2, signal, onProgress };
  const orbitals = reused
    ? await readDftOrbitals(`${stem}.orbitals`)
    : await workflow.withPoints('orbitals', key, async (keep) => {
        const found = await dftOrbitals(run, { ...planOf(run, options), ...control, probes, keep });
        if (stem) await writeDftOrbitals(`${stem}.orbitals`, found, { signal });
        return found;
      });
  const states = blochStates({ ...orbitals, name: run.system.name ?? orbitals.name });
  return {
    ...(options.orbitalCurrent === 'complete'
      ? await withHamiltonian(states, run, { runner: workflow.runner, signal })
      : states),
    operations: magneticGroup(orbitals),
  };
}

const GROWTHS = 3;

/** Where the default bands do not hold the functions, as beside a vacuum, tries half as many again. */
export async function withEnoughBands<Result>(
  { system, result }: DftRun,
  options: MeshOptions,
  work: (options: MeshOptions) => Promise<Result>,
): Promise<Result> {
  const usual = planOrbitals(
    system,
    result.settings.spin === 'none' ? 'none' : 'noncollinear',
    options,
  ).bands;
  for (let growth = 0; ; growth++) {
    try {
      return await work({ ...options, bands: Math.ceil(usual * 1.5 ** growth) });
    } catch (error) {
      if (!(error instanceof TooFewBands) || options.bands !== undefined || growth === GROWTHS) throw error;
    }
  }
}
