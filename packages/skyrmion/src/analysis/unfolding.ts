// The bands of a supercell in the zone of the primitive cell.
import {
  type BlochModel,
  dot,
  InputError,
  inverse,
  type Mat3,
  mat3,
  norm,
  type Note,
  type Quantity,
  type TaskControl,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { isVec3, minus, Tiling } from '@hall/core/math';
import {
  type BackendInfo,
  blochMatrix,
  eigensystemsOfBatch,
  type KernelOptions,
  wasmBackend,
} from '@hall/linalg';
import { cellMatrix } from '../texture/cell.js';
import { amplitudesAt, degenerateRanges, expectations, sharedAmong, weigh } from './unfolding-weights.js';

/** A batch holds at most this many matrices, and this many elements in all. */
const BATCH = { matrices: 32, elements: 2 ** 19 };

export interface UnfoldingOptions extends KernelOptions, TaskControl {
  /** The supercell in terms of the primitive cell, in any form that `spinTexture` takes. */
  readonly matrix: number | Vec3 | Mat3;
  /** Reduced coordinates of the primitive zone. */
  readonly kPoints: readonly Vec3[];
}

export interface UnfoldedBands {
  readonly schema: 'hall/unfolded-bands/1';
  readonly kPoints: Vec3[];
  /** `value[point][band]`, ascending. */
  readonly energies: Quantity<number[][]>;
  /** `[point][band]`, from 0 to 1. At each point they sum to the number of orbitals in the primitive cell. */
  readonly weights: number[][];
  /** ⟨ψ|S|ψ⟩ of the whole supercell state as `value[point][band][axis]`, where the model has spin. */
  readonly spin?: Quantity<Vec3[][]>;
  readonly settings: { readonly matrix: Mat3; readonly backend: BackendInfo };
  readonly notes: readonly Note[];
}

/** Another matrix of the same volume would give plausible weights, so the centres must repeat as it says. */
function checkedCopies({ lattice, centres, hamiltonian }: BlochModel, matrix: Mat3): Vec3[] {
  const { copies } = new Tiling(matrix);
  const orbitals = hamiltonian.size / copies.length;
  const primitive = mat3((i, j) => toCartesian(inverse(matrix)[i], lattice)[j]);
  const reach = 0.25 * Math.min(...primitive.map(norm));
  const isInPlace = (centre: Vec3, index: number) =>
    norm(
      minus(
        minus(centre, centres[index % orbitals]),
        toCartesian(copies[Math.floor(index / orbitals)], primitive),
      ),
    ) < reach;
  if (Number.isInteger(orbitals) && centres.every(isInPlace)) return copies;
  throw new InputError(
    `the model's ${hamiltonian.size} orbitals are not ${copies.length} copies in the supercell ${JSON.stringify(matrix)}`,
    'Give the matrix that the model was made with, and keep the order of orbitals that supercell gives.',
  );
}

/** The bands of a supercell model at k-points of the primitive zone. Its orbitals come as `supercell` orders them. */
export async function unfoldedBands(model: BlochModel, options: UnfoldingOptions): Promise<UnfoldedBands> {
  const { kPoints, backend = wasmBackend, onProgress, signal } = options;
  if (!Array.isArray(kPoints) || !kPoints.every(isVec3)) {
    throw new InputError('the k-points are not a list of three numbers each', 'Give those of bandPath, say.');
  }
  const { hamiltonian } = model;
  const matrix = cellMatrix(options.matrix, model.dimensions);
  const copies = checkedCopies(model, matrix);
  const folded = (k: Vec3) => vec3((axis) => dot(matrix[axis], k));
  const batch = Math.min(BATCH.matrices, Math.ceil(BATCH.elements / hamiltonian.size ** 2));
  const [energies, weights, spins]: [number[][], number[][], Vec3[][]] = [[], [], []];
  for (let first = 0; first < kPoints.length; first += batch) {
    signal?.throwIfAborted();
    const points: Vec3[] = kPoints.slice(first, first + batch);
    const matrices = points.map((k) => blochMatrix(hamiltonian, folded(k)));
    eigensystemsOfBatch(matrices, { backend }).forEach((system, index) => {
      const k = points[index];
      energies.push([...system.values]);
      weights.push(weigh(system, amplitudesAt(k, system.vectors, copies), { backend }));
      const ranges = degenerateRanges(system.values, weights.at(-1)!);
      const spin = model.spin?.components.map((component) =>
        sharedAmong(ranges, expectations(component, folded(k), system.vectors, { backend })),
      );
      if (spin) spins.push(spin[0].map((_, band) => vec3((axis) => spin[axis][band])));
    });
    onProgress?.({ done: energies.length, total: kPoints.length });
    // Lets a signal arrive.
    await new Promise((resume) => setTimeout(resume));
  }
  return {
    schema: 'hall/unfolded-bands/1',
    kPoints: [...kPoints],
    energies: { unit: 'eV', value: energies },
    weights,
    ...(model.spin && { spin: { unit: 'ħ', value: spins } }),
    settings: { matrix, backend: backend.info },
    notes: model.notes,
  };
}
