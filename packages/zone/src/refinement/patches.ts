// The zone as overlapping patches. A patch is a point of one mesh with a weight, its mass, and is summed on
// its stencil in the next finer mesh. Splitting it makes each point of the stencil a patch in turn.
import { mat3, type Mat3, vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { listRepresentatives } from '../block.js';
import type { MeshSymmetry } from '../estimate.js';
import { Grid } from '../mesh.js';
import { makeStencil, type Stencil } from './stencil.js';

/** Weights by the key of each orbit's representative. */
export type Weights = Map<number, number>;

export interface Patch {
  readonly key: number;
  /** That of all its images together. */
  readonly mass: number;
  /** The mean over its points, for each tensor. */
  readonly roughness: readonly number[];
}

export interface PointRoughness {
  readonly tensors: number;
  /** [point][tensor] */
  readonly values: Float32Array;
  /** Where the values of a point start, by its key. */
  readonly startOf: ReadonlyMap<number, number>;
}

/** Level 0 is the mesh of twice the starting spacing, and each level halves the spacing. */
export class PatchTree {
  /** The patches that have not been split, by level and key. */
  readonly levels: Map<number, Patch>[] = [];
  private readonly stencil: Stencil;

  constructor(
    lattice: Mat3,
    private readonly symmetry: MeshSymmetry,
  ) {
    this.stencil = makeStencil(lattice, symmetry.mesh, symmetry.actions);
  }

  grid(level: number): Grid {
    const { mesh, actions } = this.symmetry;
    return new Grid(
      vec3((axis) => (mesh[axis] === 1 ? 1 : mesh[axis] * 2 ** (level - 1))),
      actions,
    );
  }

  spacing(level: number): number {
    return this.stencil.spacing / 2 ** (level - 1);
  }

  cellSteps(level: number): Mat3 {
    return mat3((i, a) => this.stencil.cellSteps[i][a] / 2 ** (level - 1));
  }

  /** Keys must stay exact in a double, and indices small integers. */
  canSplit(level: number): boolean {
    const { mesh } = this.grid(level + 2);
    return meshSize(mesh) < 2 ** 52 && Math.max(...mesh) <= 2 ** 26;
  }

  /** The masses of the patches that cover the zone at level 0. */
  roots(): Weights {
    const { mesh } = this.grid(0);
    const { keys, weights } = listRepresentatives({
      mesh,
      actions: this.symmetry.actions,
      first: 0,
      count: meshSize(mesh),
    });
    return new Map(Array.from(keys, (key, index) => [key, weights[index]]));
  }

  /** The keys of the stencils of patches, one stencil after another. */
  stencils(level: number, masses: Weights): Float64Array {
    const [coarse, fine] = [this.grid(level), this.grid(level + 1)];
    const keys = new Float64Array(masses.size * this.stencil.steps.length);
    let at = 0;
    for (const key of masses.keys()) {
      const [i, j, l] = coarse.indices(key);
      for (const { step } of this.stencil.steps)
        keys[at++] = fine.representative(2 * i + step[0], 2 * j + step[1], 2 * l + step[2]);
    }
    return keys;
  }

  /** The weights that patches give to the points of the next level. */
  spread(masses: Weights, stencils: Float64Array): Weights {
    const weights: Weights = new Map();
    let at = 0;
    for (const mass of masses.values()) {
      for (const { share } of this.stencil.steps) {
        const key = stencils[at++];
        weights.set(key, (weights.get(key) ?? 0) + share * mass);
      }
    }
    return weights;
  }

  /** Adds patches, or their mass to those that are there. */
  add(
    level: number,
    masses: Weights,
    stencils: Float64Array,
    { tensors, values, startOf }: PointRoughness,
  ): void {
    const patches = (this.levels[level] ??= new Map());
    let at = 0;
    for (const [key, mass] of masses) {
      const roughness = Array<number>(tensors).fill(0);
      for (const { share } of this.stencil.steps) {
        const start = startOf.get(stencils[at++])!;
        for (let tensor = 0; tensor < tensors; tensor++) roughness[tensor] += share * values[start + tensor];
      }
      patches.set(key, { key, mass: mass + (patches.get(key)?.mass ?? 0), roughness });
    }
  }

  /** The square of the error to be expected in each tensor, up to a constant. */
  expectedSquares(tensors: number): number[] {
    const squares = Array<number>(tensors).fill(0);
    for (const patches of this.levels) {
      // The images of a patch err alike, so their masses add before they are squared.
      for (const { mass, roughness } of patches.values())
        roughness.forEach((value, tensor) => (squares[tensor] += mass * mass * value));
    }
    return squares;
  }
}
