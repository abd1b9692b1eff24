// What a response asks of the zone sum.
import type { BlochModel, Note } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { OutputTask, OutputTensor } from './outputs.js';
import type { Request } from './request.js';
import type { BandSurvey } from './survey/band-survey.js';

export interface Calculation {
  readonly request: Request;
  /** The Fermi levels or frequencies, in the user's order; by default those of the request. */
  readonly rows?: readonly number[];
  task(plan: TaskPlan): OutputTask;
  /** A smooth form of what the task holds beside Hall tensors, on which symmetry is tested too. */
  probe?(blurred: TaskPlan): OutputTask;
  /** Models whose difference in the result is an error of this one. */
  readonly variants?: readonly BlochModel[];
  /** The model's notes on other responses are left out. By default all are kept. */
  readonly concerns?: readonly string[];
  readonly conventions: { readonly indices: string; readonly sign: string };
  /** In eV: the width of the narrowest energy window that the mesh has to sample. */
  readonly resolution?: number;
  readonly notes?: readonly Note[];
}

export interface TaskPlan extends Partial<SymmetryReduction> {
  readonly model: BlochModel;
  readonly request: Request;
  readonly backend: BackendInfo;
  /** The Fermi levels or frequencies to sum at, in ascending order. */
  readonly rows: readonly number[];
  /** With it, the task predicts its errors. */
  readonly survey?: BandSurvey;
  /** In eV: the least smearing of a rough sum. */
  readonly blur?: number;
  readonly signal?: AbortSignal;
}

/** The work that symmetry spares at every k-point. */
export interface SymmetryReduction {
  readonly isAllowed: (output: OutputTensor) => boolean;
  /** Whether one band of each Kramers pair can stand for both in the Hall tensors. */
  readonly kramers: boolean;
}
