// The states from which a crystal's Wannier functions are made.
import { blochStates, dftOrbitals, type DftRun, type DftSystem, type SpinKind } from '@hall/cdft';
import { readDftOrbitals, writeDftOrbitals } from '@hall/cdft/node';
import { type BlochStates, InputError, norm, reciprocalLattice, type Vec3, vec3 } from '@hall/core';
import { given, isCount, isVec3 } from '@hall/core/internal';
import { planFunctions, type StateOptions, TooFewBands } from '@hall/wannier';
import { keyOf, runKey } from './keys.js';
import type { Workflow } from './workflow.js';

/** The longest step of the default mesh in 1/Å, which gives 8³ for Cu and Fe. */
const SPACING = 0.4;

export interface MeshOptions extends Pick<
  StateOptions,
  | 'projections'
  | 'exclude'
  | 'sphereRadius'
  | 'frozen'
  | 'outer'
  | 'relative'
  | 'localise'
  | 'positionFormula'
> {
  /** The Γ-centred mesh of the Wannier functions. One number leaves a sheet one point across. */
  readonly wannierMesh?: number | Vec3;
  /** With both spins. By default twice the functions, besides those left out. */
  readonly bands?: number;
}

const STATE_OPTIONS = [
  'projections',
  'exclude',
  'sphereRadius',
  'frozen',
  'outer',
  'relative',
  'localise',
  'positionFormula',
] as const;
export const MESH_OPTIONS = [...STATE_OPTIONS, 'wannierMesh', 'bands'] as const;

export const stateOptions = (options: MeshOptions): StateOptions => given(options, STATE_OPTIONS);

/** In Å. A narrower gap between planes of atoms is that of a layered bulk crystal. */
const LEAST_VACUUM = 5;

function hasVacuum({ lattice, atoms }: DftSystem, axis: number): boolean {
  const heights = atoms
    .map(({ position }) => position[axis] - Math.floor(position[axis]))
    .sort((a, b) => a - b);
  const widest = Math.max(...heights.map((height, at) => height - (heights[at - 1] ?? heights.at(-1)! - 1)));
  return (2 * Math.PI * widest) / norm(reciprocalLattice(lattice)[axis]) >= LEAST_VACUUM;
}

/** An axis that crosses a vacuum, and has one k-point, keeps one. */
function meshOf(system: DftSystem, wanted: MeshOptions['wannierMesh']): Vec3 {
  const { lattice, kPoints } = system;
  const isOpen = (axis: number) => 'mesh' in kPoints && kPoints.mesh[axis] === 1 && hasVacuum(system, axis);
  const mesh =
    typeof wanted === 'object'
      ? wanted
      : vec3((axis) =>
          isOpen(axis) ? 1 : (wanted ?? Math.ceil(norm(reciprocalLattice(lattice)[axis]) / SPACING)),
        );
  if (isVec3(mesh) && mesh.every(isCount)) return mesh;
  throw new InputError(
    `the Wannier mesh is ${JSON.stringify(wanted)}`,
    'Give one positive whole number, or three.',
  );
}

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
  if (!(Number.isInteger(bands) && bands >= plan.exclude + plan.functions))
    throw new InputError(
      `${bands} bands are too few for ${plan.functions} functions`,
      `Give about ${plan.bands} (--bands), or leave that out.`,
    );
  // The highest bands of one collinear spin lie beyond those of the other, and are lost.
  return {
    mesh: meshOf(system, options.wannierMesh),
    bands: spin === 'collinear' ? Math.ceil(bands / 2) + 1 : bands,
  };
}

const planOf = ({ system, result }: DftRun, options: MeshOptions) =>
  planOrbitals(system, result.settings.spin, options);

export const orbitalKey = (run: DftRun, options: MeshOptions): string =>
  keyOf(runKey(run), planOf(run, options));

export async function statesOf(workflow: Workflow, run: DftRun, options: MeshOptions): Promise<BlochStates> {
  const { signal, onProgress } = workflow.options;
  const { stem, reused } = workflow.begin({ name: 'orbitals' }, orbitalKey(run, options), '.orbitals');
  const control = { runner: workflow.runner, memoryLimit: workflow.memoryLimit / 2, signal, onProgress };
  const orbitals = reused
    ? await readDftOrbitals(`${stem}.orbitals`)
    : await dftOrbitals(run, { ...planOf(run, options), ...control });
  if (stem && !reused) await writeDftOrbitals(`${stem}.orbitals`, orbitals);
  return blochStates({ ...orbitals, name: run.system.name ?? orbitals.name });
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
