// The list of formulas: the operators that each needs, and how a thread builds it.
import type { BlochModel, VectorOperator } from '@hall/core';
import type { Batch, Channel } from '@hall/linalg/internal';
import type { Request } from '../request.js';
import type { ResponseName } from '../types.js';
import { chargeFormula } from './charge.js';
import type { Formula } from './formula.js';
import { denseMomentFormula, isSparseConstant, sparseMomentFormula } from './moment-current.js';

const AXES = [0, 1, 2];

export type FormulaPlan =
  | { readonly kind: 'charge' }
  | { readonly kind: 'sparse moment'; readonly moment: VectorOperator }
  | { readonly kind: 'dense moment'; readonly channel: number };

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

/** The channels in the order of CHANNEL, and the formulas that use them. */
export function planFormulas(model: BlochModel, request: Request, responses: readonly ResponseName[]) {
  const operator = model.hamiltonian;
  const channels: Channel[] = [[{ operator }], ...AXES.map((derivative) => [{ operator, derivative }])];
  if (request.position && model.position) {
    channels.push(...plain(model.position), ...(responses.includes('charge') ? curl(model.position) : []));
  }
  const formulas = responses.map((response): FormulaPlan => {
    if (response === 'charge') return { kind: 'charge' };
    const moment = model[response]!.components;
    if (isSparseConstant(moment)) return { kind: 'sparse moment', moment };
    return { kind: 'dense moment', channel: channels.push(...plain(moment)) - 3 };
  });
  return { channels, formulas };
}

export function createFormula(batch: Batch, plan: FormulaPlan): Formula {
  if (plan.kind === 'charge') return chargeFormula;
  return plan.kind === 'sparse moment'
    ? sparseMomentFormula(batch, plan.moment)
    : denseMomentFormula(batch, plan.channel);
}
