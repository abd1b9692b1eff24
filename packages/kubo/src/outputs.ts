// The tensors that a zone sum is made of.
import { type BlochModel, BOLTZMANN } from '@hall/core';
import type { Backend } from '@hall/linalg';
import type { TensorKind } from '@hall/symmetry/point-groups';
import type { Integrand, ZoneTask } from '@hall/zone';
import type { Denominator } from './band-states.js';
import type { Observable } from './formulas/plan.js';
import type { ResponseName } from './options.js';
import type { Request } from './request.js';
import { unitsOf } from './units.js';
import type { Weighting } from './weighting.js';

/** One tensor at every Fermi level or frequency. Its parities are all that symmetry needs to know. */
export interface OutputTensor extends TensorKind {
  /** Under which a result reports the target of its tolerance. */
  readonly name: string;
  readonly unit: string;
  /** Turns the mean over the zone into that unit. */
  readonly factor: number;
  /** A tolerance is relative to the tensor's size, or to this mean if that is smaller. */
  readonly floor: number;
  readonly antisymmetric?: boolean;
}

/** Σ_n W(E_n − μ) X_n summed over the terms, where X is the observable's formula with the term's denominator. */
export interface BandOutput extends OutputTensor {
  readonly observable: Observable;
  readonly withPosition: boolean;
  readonly terms: readonly { readonly weighting: Weighting; readonly denominator?: Denominator }[];
}

/** Its components are [row][output][tensor element]. */
export interface OutputTask<Setup = unknown> extends ZoneTask<Setup> {
  createIntegrand(setup: Setup, backend: Backend): Integrand;
  /** The distinct Fermi levels or frequencies, in ascending order. */
  readonly rows: readonly number[];
  readonly tensors: readonly OutputTensor[];
  readonly lattice: NonNullable<ZoneTask['lattice']>;
}

export const sizeOf = ({ rank }: TensorKind): number => 3 ** rank;

export const ascending = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

export const thermal = (shape: Weighting['shape'], temperature: number): Weighting => ({
  shape,
  width: BOLTZMANN * temperature,
});

/** The intrinsic Hall tensor. */
export function hallOutput(
  model: BlochModel,
  request: Request,
  response: ResponseName,
  withPosition = request.position,
): BandOutput {
  const { factor, unit, floor } = unitsOf(model, request);
  const isCharge = response === 'charge';
  return {
    name: response,
    unit: unit(response),
    factor,
    floor,
    rank: isCharge ? 2 : 3,
    inversion: 1,
    timeReversal: isCharge ? -1 : 1,
    antisymmetric: isCharge,
    observable: response,
    withPosition,
    terms: [{ weighting: thermal('fermi', request.temperature), denominator: 'hall' }],
  };
}

/** The Hall tensors of a request. Those of a comparison, without the position, come first. */
export function hallOutputs(model: BlochModel, request: Request): BandOutput[] {
  return (request.comparePosition ? [false, true] : [request.position]).flatMap((withPosition) =>
    request.responses.map((response) => hallOutput(model, request, response, withPosition)),
  );
}
