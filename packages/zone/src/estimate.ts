// From the sums of the interleaved sub-meshes to a value and its error.
import { vec3, type Vec3 } from '@hall/core';
import type { PointOperation } from '@hall/symmetry/point-groups';
import { groupOf, type Actions } from './block.js';
import { GROUPS } from './integrand.js';
import { indexAction } from './mesh.js';
import type { TensorLayout } from './tensor-layout.js';

/** The errors of metals have heavier tails than a normal distribution. `npm run validate` checks this factor. */
const SAFETY = 1.4;

/** A prediction from all points scatters less than an estimate from eight sums. */
const PREDICTION_SAFETY = 1.15;

export interface Estimate {
  readonly value: Float64Array;
  readonly error: Float64Array;
}

/** A group of operations on one mesh, and on those that doubling makes of it. */
export class MeshSymmetry {
  /** Those that map the mesh onto itself. */
  readonly operations: readonly PointOperation[];
  readonly actions: Actions;
  /** Those of the operations under which images err alike. */
  readonly alike: Actions;
  private readonly images: ReturnType<TensorLayout['action']>[];
  private readonly allowed: (component: number) => boolean;

  constructor(
    readonly layout: TensorLayout,
    group: readonly PointOperation[],
    readonly mesh: Vec3,
  ) {
    this.operations = group.filter((operation) => indexAction(operation, mesh));
    this.actions = this.operations.map((operation) => indexAction(operation, mesh)!);
    const near = layout.nearSymmetry.map((operation) => indexAction(operation, mesh));
    const alike = [...this.actions, ...near.filter((action) => action !== undefined)];
    this.alike = [...new Map(alike.map((action) => [String(action), action])).values()];
    this.images = this.operations.map((operation) => layout.action(operation));
    this.allowed = layout.allowed(this.operations);
  }

  /** The sums that the whole zone would have given, from those over representatives. */
  private unfold(sums: Float64Array): Float64Array[] {
    const { components } = this.layout;
    const whole = Array.from({ length: GROUPS }, () => new Float64Array(components));
    this.actions.forEach((action, index) => {
      for (let group = 0; group < GROUPS; group++) {
        const parities = vec3((i) =>
          [0, 1, 2].reduce((sum, j) => sum + action[3 * i + j] * ((group >> j) & 1), 0),
        );
        const source = sums.subarray(group * components, (group + 1) * components);
        this.images[index](source, whole[groupOf(parities)], 1 / this.actions.length);
      }
    });
    return whole;
  }

  /**
   * On an even mesh each group of points is a mesh of twice the spacing, shifted, and so an estimate of its
   * own. The error comes from the variance of their mean. Symmetry can leave as few as three of them distinct,
   * which may agree by chance, so each component also takes the mean variance of its whole tensor.
   *
   * Seams between spacings add an error of second order. Group 0 holds the centres of the patches, which have
   * four times that error, so it is a third of their distance from the mean.
   */
  fromSubMeshes(sums: Float64Array, hasSeams = false): Estimate {
    const subMeshes = this.unfold(sums).filter((_, group) =>
      this.mesh.every((n, axis) => n > 1 || !((group >> axis) & 1)),
    );
    const count = subMeshes.length;
    const mean = subMeshes[0].map((_, c) => subMeshes.reduce((total, sum) => total + sum[c], 0));
    const variance = mean.map((value, c) =>
      count === 1
        ? value ** 2
        : subMeshes.reduce((squares, sum) => squares + (count * sum[c] - value) ** 2, 0) /
          (count * (count - 1)),
    );
    const seams = (c: number) => (hasSeams ? (count * subMeshes[0][c] - mean[c]) / 3 : 0);
    const pooled = this.layout.meanOverTensors(variance);
    return {
      value: mean.map((value, c) => (this.allowed(c) ? value : 0)),
      error: variance.map((own, c) =>
        this.allowed(c) ? SAFETY * Math.sqrt(own + pooled[c] + seams(c) ** 2) : 0,
      ),
    };
  }

  /**
   * Sub-meshes agree where all of them miss a feature, and may agree by chance elsewhere. So their estimate is no
   * less than the scatter that the points predict, and it takes in what those points say lies between them.
   */
  withPredicted({ value, error }: Estimate, sums: Float64Array): Estimate {
    const { layout } = this;
    if (!layout.predictsErrors) return { value, error };
    // Refinement subtracts points, which can leave rounding below zero.
    const predicted = sums.slice(GROUPS * layout.components).map((sum) => Math.max(sum, 0));
    return {
      value,
      error: error.map((own, c) => {
        if (!this.allowed(c)) return 0;
        const at = 2 * layout.tensorAt(c);
        const variance = Math.max(own * own, PREDICTION_SAFETY ** 2 * predicted[at + 1]);
        return Math.sqrt(variance + (PREDICTION_SAFETY * predicted[at]) ** 2);
      }),
    };
  }

  estimate(sums: Float64Array, hasSeams = false): Estimate {
    return this.withPredicted(this.fromSubMeshes(sums, hasSeams), sums);
  }
}
