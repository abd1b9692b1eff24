// What a zone sum asks of a run folder.
import type { Mat3, Note, Vec3 } from '@hall/core';
import type { PointOperation, TensorKind } from '@hall/symmetry/point-groups';
import { type Estimate, MeshSymmetry } from './estimate.js';
import type { PartialSum } from './partial-sum.js';
import type { Round } from './round.js';
import { TensorLayout } from './tensor-layout.js';

/** Lets a run folder show an unfinished sum in the user's terms. */
export interface SumLabels {
  /** One value for each turn of the task's tensors. */
  readonly rows: { readonly name: string; readonly unit: string; readonly values: readonly number[] };
  /** For the first of the task's tensors. `factor` turns the mean over the zone into `unit`. */
  readonly tensors: readonly {
    readonly name: string;
    readonly unit: string;
    readonly factor: number;
    /** By default the Cartesian indices. */
    readonly components?: readonly string[];
  }[];
}

/** With the integrand's inputs, these decide the result. */
export interface SumPlan {
  readonly mesh: Vec3;
  readonly operations: readonly PointOperation[];
  readonly tolerance?: number;
  readonly maxPoints?: number;
  readonly components: number;
  readonly tensors: readonly TensorKind[];
  readonly lattice: Mat3;
  readonly cost: number;
  readonly predictsErrors?: true;
}

/** What a process can do for a round. */
export interface RoundWorker {
  /** Extends `partial` to the position `end`. `afterBlock` learns the seconds of one core spent so far. */
  extend(
    partial: PartialSum,
    end: number,
    afterBlock: (seconds: number) => Promise<void> | void,
  ): Promise<void>;
  onFraction(fraction: number): void;
  readonly signal?: AbortSignal;
}

export interface SumStore {
  /** Takes the place of the plain sums over fixed meshes, in a folder that is being migrated. */
  readonly meshSums?: MeshSums;
  /** The closed sum of the next round: from the folder, from other processes or from `worker`. */
  total(round: Round, worker: RoundWorker): Promise<PartialSum>;
  /** Keeps the value so far for those who look into the folder. */
  report(estimate: Estimate, points: number, isFinal: boolean): Promise<void>;
  notes(): Note[];
}

/** The steps of one calculation, which asks for them in the same order every time. */
export interface RunStore {
  /** Among how many processes a round is divided. */
  readonly shares: number;
  /** Keeps JSON that is dear, or on which all processes must agree whatever their rounding. */
  recall<Value>(inputs: unknown, compute: () => Value | Promise<Value>): Promise<Value>;
  openSum(inputs: unknown, plan: SumPlan, labels?: SumLabels): Promise<SumStore>;
}

/** The sums of each mesh. `sumRound` adds up one round, with its progress. */
export type MeshSums = (
  job: {
    readonly layout: TensorLayout;
    readonly cost: number;
    readonly session: { add(sums: Float64Array, round: Round, onFraction: () => void): Promise<unknown> };
  },
  meshes: readonly MeshSymmetry[],
  sumRound: (mesh: MeshSymmetry, round: Round) => Promise<Float64Array>,
) => Promise<Float64Array[]>;
