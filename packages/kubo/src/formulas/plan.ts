// The list of formulas: the operators that each needs, and how a thread builds it.
import type { BlochModel, VectorOperator } from '@hall/core';
import type { Batch, Channel } from '@hall/linalg/kernels';
import type { ResponseName } from '../options.js';
import type { Request } from '../request.js';
import { chargeFormula } from './charge.js';
import { completeChannels, completeFormula } from './complete-current.js';
import { countFormula, spinDensityFormula } from './densities.js';
import type { Formula } from './formula.js';
import {
  DENSE_MOMENT_MATRICES,
  denseMomentFormula,
  isSparseConstant,
  sparseMomentFormula,
} from './moment-current.js';
import { QIAO_MATRICES, qiaoChannels, qiaoFormula } from './qiao.js';

const AXES = [0, 1, 2];

/** A current, or what a band holds without a field. */
export type Observable = ResponseName | 'count' | 'spin density';

export type FormulaPlan =
  | { readonly kind: 'charge' | 'count' }
  | { readonly kind: 'sparse moment'; readonly moment: VectorOperator }
  | { readonly kind: 'dense moment' | 'qiao' | 'complete' | 'spin density'; readonly channel: number };

const plain = (vector: VectorOperator): Channel[] => vector.map((operator) => [{ operator }]);

function curl(vector: VectorOperator): Channel[] {
  return AXES.map((c) => {
    const [a, b] = [(c + 1) % 3, (c + 2) % 3];
    return [
      { operator: vector[b], derivative: a },
      { operator: vector[a], derivative: b, factor: -1 },
    ];
  });
}

export function canGive(model: BlochModel, observable: Observable): boolean {
  if (observable === 'charge' || observable === 'count') return true;
  return model[observable === 'orbital' ? 'orbital' : 'spin'] !== undefined;
}

/** H, ∂H and, if it is wanted, the position. */
export function velocityChannels(
  { hamiltonian: operator, position }: BlochModel,
  request: Request,
): Channel[] {
  return [
    [{ operator }],
    ...AXES.map((derivative) => [{ operator, derivative }]),
    ...(request.position && position ? plain(position) : []),
  ];
}

/** The channels in the order of CHANNEL, as far as they are needed, and a formula for each observable. */
export function planFormulas(
  model: BlochModel,
  request: Request,
  observables: readonly Observable[],
  hasVelocity = true,
): { channels: Channel[]; formulas: FormulaPlan[] } {
  const channels = velocityChannels(model, request).slice(0, hasVelocity ? undefined : 1);
  if (request.position && model.position && observables.includes('charge'))
    channels.push(...curl(model.position));
  const append = (more: Channel[]) => channels.push(...more) - more.length;
  const formulas = observables.map((name): FormulaPlan => {
    if (name === 'charge' || name === 'count') return { kind: name };
    if (name === 'spin density') return { kind: name, channel: append(plain(model.spin!.components)) };
    if (name === 'spin' && request.spinCurrent === 'qiao')
      return { kind: 'qiao', channel: append(qiaoChannels(model)) };
    if (name === 'orbital' && request.orbitalCurrent === 'complete')
      return { kind: 'complete', channel: append(completeChannels(model)) };
    const moment = model[name]!.components;
    return isSparseConstant(moment)
      ? { kind: 'sparse moment', moment }
      : { kind: 'dense moment', channel: append(plain(moment)) };
  });
  return { channels, formulas };
}

/** Whether BandStates can be lean. */
export const isLean = (formulas: readonly FormulaPlan[], { comparePosition }: Request): boolean =>
  !comparePosition && formulas.every(({ kind }) => ['charge', 'count', 'spin density'].includes(kind));

/** The matrices that the formulas allocate. */
export function formulaMatrices(formulas: readonly FormulaPlan[]): number {
  const count = (wanted: FormulaPlan['kind']) => formulas.filter(({ kind }) => kind === wanted).length;
  return DENSE_MOMENT_MATRICES * count('dense moment') + QIAO_MATRICES * count('qiao');
}

export function createFormula(batch: Batch, plan: FormulaPlan): Formula {
  switch (plan.kind) {
    case 'charge':
      return chargeFormula;
    case 'count':
      return countFormula;
    case 'spin density':
      return spinDensityFormula(plan.channel);
    case 'sparse moment':
      return sparseMomentFormula(batch, plan.moment);
    case 'dense moment':
      return denseMomentFormula(batch, plan.channel);
    case 'complete':
      return completeFormula(plan.channel);
    case 'qiao':
      return qiaoFormula(batch, plan.channel);
  }
}
