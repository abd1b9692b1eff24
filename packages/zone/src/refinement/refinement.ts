import type { Vec3 } from '@hall/core';
import { blockLength, type ListBlock } from '../block.js';
import { MeshSymmetry, type Estimate } from '../estimate.js';
import type { Job } from '../session.js';
import { PatchTree, type Patch, type PointRoughness, type Weights } from './patches.js';
import type { Priority } from './priority.js';

/** The most patches that one step splits, which bounds its memory. */
const LARGEST_STEP = 2 ** 15;

/** The running sums over a tree of patches, which it keeps right as patches are split. */
export class Refinement {
  readonly tree: PatchTree;
  /** How many points the whole run is expected to take, for reports of progress. */
  forecast = 0;
  /** The points of the uniform mesh. */
  startPoints = 0;
  private readonly symmetry: MeshSymmetry;
  private readonly sums: Float64Array;

  constructor(
    private readonly job: Job,
    readonly mesh: Vec3,
    private readonly maxPoints: number,
  ) {
    this.symmetry = new MeshSymmetry(job.layout, job.group, mesh);
    this.tree = new PatchTree(job.layout.lattice, this.symmetry);
    this.sums = new Float64Array(job.layout.sums);
  }

  /** Each group has an equal share of every patch, so the groups are estimates of their own, as on a mesh. */
  estimate(): Estimate {
    return this.symmetry.estimate(this.sums, this.tree.levels.length > 1);
  }

  /** Sums the uniform mesh. */
  async start(): Promise<void> {
    const masses = this.tree.roots();
    const stencils = this.tree.stencils(0, masses);
    const points = this.tree.spread(masses, stencils);
    this.startPoints = points.size;
    this.tree.add(0, masses, stencils, await this.evaluate(1, points));
  }

  /**
   * Splits every patch whose priority reaches a threshold, and their children if theirs does. Coarse ones go
   * first, so that a child has its mass from all parents. Returns whether the cap allowed all of that.
   */
  async sweep(priority: Priority, threshold: number): Promise<boolean> {
    const { tree } = this;
    for (let level = 0; level < tree.levels.length && tree.canSplit(level); level++) {
      const chosen = [...tree.levels[level].values()].filter((patch) => priority(patch) >= threshold);
      chosen.sort((a, b) => a.key - b.key);
      for (let first = 0; first < chosen.length; first += LARGEST_STEP) {
        if (!(await this.split(level, chosen.slice(first, first + LARGEST_STEP), priority))) return false;
      }
    }
    return true;
  }

  /** Splits the patches, or as many of the most urgent as the cap allows. Returns whether that was all. */
  private async split(level: number, patches: Patch[], priority: Priority): Promise<boolean> {
    const { tree } = this;
    const parents: Weights = new Map(patches.map(({ key, mass }) => [key, mass]));
    const children = tree.spread(parents, tree.stencils(level, parents));
    const stencils = tree.stencils(level + 1, children);
    const points = tree.spread(children, stencils);
    const needed = children.size + points.size;
    const room = this.maxPoints - this.job.session.points;
    if (needed > room) {
      const count = Math.floor((0.8 * patches.length * room) / needed);
      if (count > 0)
        await this.split(level, patches.sort((a, b) => priority(b) - priority(a)).slice(0, count), priority);
      return false;
    }
    this.forecast = Math.max(this.forecast, this.job.session.points + needed);
    // Values are not kept, since each has thousands of components, so the old stencils are summed again.
    tree.add(level + 1, children, stencils, await this.evaluate(level + 2, points, children));
    for (const { key } of patches) tree.levels[level].delete(key);
    return true;
  }

  private listOf(level: number, points: Weights, sign: 1 | -1): ListBlock {
    const keys = Float64Array.from(points.keys()).sort();
    const spacing = sign > 0 ? this.tree.spacing(level) : undefined;
    return {
      mesh: this.tree.grid(level).mesh,
      keys,
      weights: keys.map((key) => sign * points.get(key)!),
      spacing,
    };
  }

  /** In one round, adds points of a level and subtracts those of the level above that they replace. */
  private async evaluate(
    level: number,
    points: Weights,
    replaced: Weights = new Map(),
  ): Promise<PointRoughness> {
    const { session, cost, layout } = this.job;
    const lists = [this.listOf(level, points, 1), this.listOf(level - 1, replaced, -1)];
    const { alike } = this.symmetry;
    const cells = layout.predictsErrors
      ? [level, level - 1].map((own) => ({ steps: this.tree.cellSteps(own), alike }))
      : [];
    const [before, count] = [session.points, points.size + replaced.size];
    const length = blockLength(count, cost);
    const [added, subtracted] = lists.map(({ keys }) => Math.ceil(keys.length / length));
    function block(index: number): ListBlock {
      const [list, first] = index < added ? [lists[0], index * length] : [lists[1], (index - added) * length];
      return {
        ...list,
        cell: cells[index < added ? 0 : 1],
        keys: list.keys.slice(first, first + length),
        weights: list.weights.slice(first, first + length),
      };
    }
    const total = Math.max(this.forecast, before + count);
    const round = { count: added + subtracted, points: count, inputs: { lists, length }, block };
    const roughness = await session.add(this.sums, round, (fraction) =>
      session.control.onProgress?.({ done: before + Math.round(fraction * count), total }),
    );
    const tensors = layout.outputs.length;
    const values = new Float32Array(tensors * points.size);
    for (const [index, own] of roughness) if (index < added) values.set(own, tensors * length * index);
    return {
      tensors,
      values,
      startOf: new Map(Array.from(lists[0].keys, (key, point) => [key, tensors * point])),
    };
  }
}
