// κ_xy = −(k_B² T / 2ħV N) Σ_q Σ_j Ω_j^z Θ(ħw_j/k_B T), for one model.
import { cross, determinant, mat3, type Mat3, norm } from '@hall/core';
import { LARGEST_LANE_ORDER } from '@hall/linalg/kernels';
import { magneticPointGroupSymbol } from '@hall/symmetry/point-groups';
import {
  GROUPS,
  startingMesh,
  sumOverZone,
  threadsThatFit,
  type ZoneRunner,
  type ZoneSum,
  type ZoneTask,
} from '@hall/zone';
import { HBAR, K_B, WAVENUMBERS } from '../constants.js';
import { axesOf } from '../dynamics/coordinates.js';
import { checkStable } from '../dynamics/stability.js';
import { dynamicsTable, type Nac } from '../dynamics/table.js';
import { rethrowUnstable } from '../dynamics/unstable.js';
import type { PhononModel } from '../model.js';
import { couplingOf } from './coupling.js';
import { givenMesh } from './given-mesh.js';
import { createIntegrand, type HallSetup } from './integrand.js';
import { MODE_MATRICES } from './mode-states.js';
import type { PhononHallOptions } from './options.js';
import { SWEEP_FLOOR } from './roughness.js';
import { AXIAL, hallSymmetry } from './symmetry.js';
import type { Kappa, PhononHall } from './types.js';
import { finalErrors, vectorCount, VECTORS } from './vectors.js';

/** Of η: κ is computed at each. */
export const ETA_FACTORS = [1, 1 / 3, 3];

const DEFAULT_TOLERANCE = 0.02;

/** The points from which refinement starts, for a sheet and a crystal, and the most µs that they may take. */
const START = { points: { 2: 96 ** 2, 3: 32 ** 3 }, work: 1e7 };

/** In K Å²: smaller sums are rounding noise. */
const NOTHING = 1e-13;

export interface ModelSum {
  readonly sum: ZoneSum;
  readonly symmetry?: PhononHall['symmetry'];
  /** One of the VECTORS at every temperature. */
  read(vector: number): Kappa;
}

/** The lattice whose symmetry counts. Where the third vector of a sheet leans or how long it is does not. */
function zoneLattice({ lattice, dimensions }: PhononModel): Mat3 {
  if (dimensions === 3) return lattice;
  const normal = cross(lattice[0], lattice[1]);
  const stretch = (2 * (norm(lattice[0]) + norm(lattice[1]))) / norm(normal);
  return mat3((i, j) => (i === 2 ? stretch * normal[j] : lattice[i][j]));
}

export async function sumModel(
  model: PhononModel,
  {
    temperatures,
    eta,
    nac,
    runner,
  }: { temperatures: readonly number[]; eta: number; nac: Nac; runner: ZoneRunner },
  options: PhononHallOptions,
): Promise<ModelSum> {
  const { backend } = runner;
  const { lattice, dimensions } = model;
  const coupling = couplingOf(model, options);
  const order = axesOf(model) * model.atoms.length;
  const vectors = 2 * vectorCount(order);
  const components = 3 * vectors * temperatures.length;
  const lanes = 2 * order <= LARGEST_LANE_ORDER ? backend.info.lanes : 1;
  const bytes = {
    shared: 200 * model.forceConstants.elements.length,
    perThread: 32 * order ** 2 * lanes * MODE_MATRICES + 48 * GROUPS * components,
  };
  const modeCost = 2 + order ** 2 / 10 + order ** 3 / 150 + (order * temperatures.length) / 200;
  const { mesh: given } = options;
  runner.sizeUp?.({
    bytes,
    cost: modeCost,
    mesh: typeof given === 'number' ? [given, given, dimensions === 3 ? given : 1] : given,
  });
  threadsThatFit({ bytes }, runner.memoryLimit);
  checkStable(model, nac, backend, options.gap);

  const table = dynamicsTable(model, nac, true, backend);
  const etas = ETA_FACTORS.map((factor) => (factor * eta) / WAVENUMBERS);
  const setup: HallSetup = {
    lattice,
    table,
    coupling,
    temperatures,
    etas,
    acousticBranches: axesOf(model),
    foldInto: nac === 'wang' ? lattice : undefined,
  };
  const cost = modeCost + ((table.dipoles?.count ?? 0) * order ** 2) / 2000;
  // The tolerance is for κ, and for the parts that were asked for.
  const isJudged = (vector: number) =>
    vector === 0 ||
    (options.parts === 'groups' && vector >= VECTORS.acoustic && vector < VECTORS.branches) ||
    (options.parts === 'branches' && vector >= VECTORS.branches && vector < vectorCount(order));
  const task: ZoneTask<HallSetup> = {
    createIntegrand,
    module: new URL('./integrand.js', import.meta.url).href,
    prepare: () => setup,
    // The bits of the table depend on the kernels.
    inputs: { ...setup, table: undefined, nac, model: { ...model, name: undefined, notes: undefined } },
    components,
    lattice: zoneLattice(model),
    tensors: Array.from({ length: vectors }, (_, vector) => ({
      ...AXIAL,
      floor: isJudged(vector) ? NOTHING : Infinity,
      relativeFloor: SWEEP_FLOOR,
    })),
    predictsErrors: true,
    cost,
    bytes,
  };
  const findSymmetry = () => hallSymmetry(setup, task.lattice!, backend).operations;
  const operations =
    options.symmetry === false
      ? undefined
      : ((await runner.store?.recall(task.inputs, findSymmetry)) ?? findSymmetry());
  const { maxPoints, onProgress, signal } = options;
  const points = Math.min(
    START.points[dimensions],
    Math.max(START.work / cost, 200),
    (maxPoints ?? Infinity) / 4,
  );
  // Å² over the cell, in 1/m for a crystal and as a number for a sheet.
  const perCell =
    dimensions === 3 ? 1e10 / Math.abs(determinant(lattice)) : 1 / norm(cross(lattice[0], lattice[1]));
  const factor = (K_B ** 2 / HBAR) * perCell;
  const unit = dimensions === 3 ? 'W/(m K)' : 'W/K';
  const sum = await sumOverZone(task, {
    mesh:
      options.mesh === undefined
        ? startingMesh(task.lattice!, Math.max(points, 1), dimensions === 2 ? [2] : [], operations)
        : givenMesh(model, options.mesh, { nac, backend, isStart: options.tolerance !== undefined }),
    tolerance: options.tolerance ?? (options.mesh === undefined ? DEFAULT_TOLERANCE : undefined),
    symmetry: operations,
    finalError: (estimate) => finalErrors(estimate, order),
    labels: {
      rows: { name: 'temperature', unit: 'K', values: temperatures },
      tensors: [{ name: 'kappa', unit, factor: -factor, components: ['yz', 'zx', 'xy'] }],
    },
    ...{ maxPoints, runner, onProgress, signal },
  }).catch(rethrowUnstable);

  const tensors = (sums: Float64Array, vector: number, signOf: (step: number) => number) =>
    temperatures.map((_, t) =>
      mat3((a, b) =>
        a === b ? 0 : factor * signOf((b - a + 3) % 3) * sums[3 * (t * vectors + vector) + 3 - a - b] + 0,
      ),
    );
  return {
    sum,
    symmetry: operations && {
      group: magneticPointGroupSymbol(operations),
      operations: operations.length,
      used: sum.operations.length,
    },
    read: (vector) => ({
      unit,
      value: tensors(sum.value, vector, (step) => (step === 1 ? -1 : 1)),
      error: tensors(sum.error, vectorCount(order) + vector, () => 1),
    }),
  };
}
