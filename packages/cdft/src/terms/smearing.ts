// Occupations f(x) with x = (μ − ε)/σ, and the term −TS = σ Σ s(x) that makes the free energy variational.
import erf from '@stdlib/math-base-special-erf';
import type { Smearing } from '../types.js';

export interface SmearingShape {
  occupation(x: number): number;
  /** s(x) = ∫ t f′(t) dt up to x */
  energy(x: number): number;
}

const bell = (x: number): number => Math.exp(-x * x) / Math.sqrt(Math.PI);
const step = (x: number): number => (1 + erf(x)) / 2;

export const SMEARINGS: Record<Smearing['kind'], SmearingShape> = {
  gaussian: { occupation: step, energy: (x) => -bell(x) / 2 },
  'methfessel-paxton': {
    occupation: (x) => step(x) + (x * bell(x)) / 2,
    energy: (x) => ((2 * x * x - 1) * bell(x)) / 4,
  },
  'marzari-vanderbilt': {
    occupation: (x) => step(x - Math.SQRT1_2) + Math.SQRT1_2 * bell(x - Math.SQRT1_2),
    energy: (x) => Math.SQRT1_2 * (x - Math.SQRT1_2) * bell(x - Math.SQRT1_2),
  },
  'fermi-dirac': {
    occupation: (x) => 1 / (1 + Math.exp(-x)),
    energy: (x) => -Math.log1p(Math.exp(-Math.abs(x))) - Math.abs(x) / (1 + Math.exp(Math.abs(x))),
  },
};
