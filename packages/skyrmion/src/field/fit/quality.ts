// Measures of the fit.
import { InputError, norm } from '@hall/core';
import { meanOf } from '@hall/core/math';
import type { Deviation, FieldTerm, FitQuality } from '../types.js';
import type { Sample } from './samples.js';

/** The rms and the largest of the lengths of many vectors. */
export class Spread {
  private count = 0;
  private sum = 0;
  private most = 0;

  add(vectors: Float64Array, components: number): void {
    for (let start = 0; start < vectors.length; start += components) {
      let square = 0;
      for (let index = start; index < start + components; index++) square += vectors[index] * vectors[index];
      this.count++;
      this.sum += square;
      if (square > this.most) this.most = square;
    }
  }

  get rms(): number {
    return Math.sqrt(this.sum / this.count);
  }

  against(whole: Spread): Deviation {
    return {
      rms: this.rms,
      largest: Math.sqrt(this.most),
      relativeRms: this.sum && this.rms / whole.rms,
      relativeLargest: this.most && Math.sqrt(this.most / whole.most),
    };
  }
}

export function momentsOf(samples: readonly Sample[]): { means: number[]; spreads: FitQuality['moments'] } {
  const cells = samples.flatMap(({ moments }) => moments);
  const sizes = cells[0].map((_, site) => cells.map((moments) => norm(moments[site])));
  const means = sizes.map(meanOf);
  const spreads = sizes.map((all, site) => ({
    least: Math.min(...all),
    most: Math.max(...all),
    deviation: Math.sqrt(meanOf(all.map((size) => (size - means[site]) ** 2))),
  }));
  return { means, spreads };
}

/** Exchange lowers the majority spin, so J summed over the cell is negative. */
export function checkSign(terms: readonly FieldTerm[]): void {
  let sum = 0;
  for (const { kind, points, values } of terms) {
    if (kind !== 'exchange') continue;
    const isTensor = values.length > points.length;
    values.forEach((value, index) => (sum += !isTensor || (index % 9) % 4 === 0 ? value : 0));
  }
  if (sum < 0) return;
  throw new InputError(
    'the field does not lower the majority spin, so the files follow another convention of signs',
    'Give the B of H = V + σ·B and the spin density n↑ − n↓, as pp.x writes them.',
  );
}
