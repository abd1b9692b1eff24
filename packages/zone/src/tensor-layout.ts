// How the components of an integrand divide into tensors, and how symmetry acts on them.
import { mat3, type Mat3 } from '@hall/core';
import { tensorAction, type PointOperation } from '@hall/symmetry/point-groups';
import { GROUPS, type OutputTensor, type ZoneTask } from './integrand.js';

const SCALAR: OutputTensor = { rank: 0, inversion: 1, timeReversal: 1 };

export class TensorLayout {
  readonly lattice: Mat3;
  readonly outputs: readonly OutputTensor[];
  readonly components: number;
  /** The turns of the list. */
  readonly rows: number;
  readonly predictsErrors: boolean;
  readonly nearSymmetry: readonly PointOperation[];
  /** The length of a block's sums. */
  readonly sums: number;
  /** The output of each component, through one turn of the list. */
  private readonly outputOf: number[];

  constructor(
    task: Pick<ZoneTask, 'lattice' | 'tensors' | 'components' | 'predictsErrors' | 'nearSymmetry'>,
  ) {
    this.lattice = task.lattice ?? mat3((i, j) => +(i === j));
    this.outputs = task.tensors ?? [SCALAR];
    this.components = task.components;
    this.outputOf = this.outputs.flatMap(({ rank }, output) => Array<number>(3 ** rank).fill(output));
    if (task.components % this.outputOf.length > 0)
      throw new RangeError("the task's tensors do not fill its components");
    this.rows = task.components / this.outputOf.length || 0;
    this.predictsErrors = task.predictsErrors ?? false;
    this.nearSymmetry = task.nearSymmetry ?? [];
    this.sums = GROUPS * task.components + (this.predictsErrors ? 2 * this.rows * this.outputs.length : 0);
  }

  outputAt(component: number): number {
    return this.outputOf[component % this.outputOf.length];
  }

  /** Counts through [row][output]. */
  tensorAt(component: number): number {
    return Math.floor(component / this.outputOf.length) * this.outputs.length + this.outputAt(component);
  }

  /** The largest size of any component, as [row][output]. */
  largestInRows(values: Float64Array): number[][] {
    const width = this.outputOf.length;
    return Array.from({ length: this.rows }, (_, row) =>
      this.largest(values.subarray(row * width, (row + 1) * width)),
    );
  }

  /** The largest size of any component, for each output. */
  largest(values: Float64Array): number[] {
    const sizes = this.outputs.map(() => 0);
    values.forEach((value, at) => {
      const output = this.outputAt(at);
      sizes[output] = Math.max(sizes[output], Math.abs(value));
    });
    return sizes;
  }

  /** Replaces each component by the mean over its tensor. */
  meanOverTensors(values: Float64Array): Float64Array {
    const means = new Float64Array(values.length);
    for (let start = 0; start < values.length;) {
      for (const { rank } of this.outputs) {
        const tensor = values.subarray(start, start + 3 ** rank);
        means.fill(
          tensor.reduce((sum, value) => sum + value) / tensor.length,
          start,
          (start += tensor.length),
        );
      }
    }
    return means;
  }

  /** The terms (to, from, factor) of an operation's matrix on one turn of the list. */
  private terms(operation: PointOperation): [number, number, number][] {
    let end = 0;
    return this.outputs.flatMap((kind) => {
      const start = end;
      end += 3 ** kind.rank;
      const act = tensorAction(kind, operation, this.lattice);
      const units = Array.from({ length: 3 ** kind.rank }, (_, from) => from);
      return units.flatMap((from) =>
        Array.from(act(units.map((c) => +(c === from))), (factor, to): [number, number, number] => [
          start + to,
          start + from,
          factor,
        ]).filter(([, , factor]) => Math.abs(factor) > 1e-14),
      );
    });
  }

  /** The function that adds the image of `source` under an operation, times `weight`, to `target`. */
  action(operation: PointOperation): (source: Float64Array, target: Float64Array, weight: number) => void {
    const terms = this.terms(operation);
    const width = this.outputOf.length;
    return (source, target, weight) => {
      for (const [to, from, factor] of terms) {
        for (let row = 0; row < source.length; row += width)
          target[row + to] += weight * factor * source[row + from];
      }
    };
  }

  /** Whether a component can be nonzero under a group: whether the group's projector keeps any of it. */
  allowed(group: readonly PointOperation[]): (component: number) => boolean {
    const diagonal = new Float64Array(this.outputOf.length);
    for (const [to, from, factor] of group.flatMap((operation) => this.terms(operation))) {
      if (to === from) diagonal[to] += factor / group.length;
    }
    return (component) => Math.abs(diagonal[component % diagonal.length]) > 1e-13;
  }
}
