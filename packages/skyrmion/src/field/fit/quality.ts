// Measures of the fit, and the warnings that follow from them.
import { norm, type Note } from '@hall/core';
import { info, meanOf, warning } from '@hall/core/internal';
import type { Deviation, FieldTerm, FitQuality } from '../types.js';
import type { Sample } from './samples.js';

/** The range of a moment's size over its mean, and the left-out rms error over the rms field, that pass. */
const RIGID_RANGE = 0.1;
const GOOD_ERROR = 0.1;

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

const percent = (fraction: number) => `${(100 * fraction).toPrecision(3)}%`;
const inMeV = ({ rms }: Deviation) => `${(1000 * rms).toFixed(1)} meV rms`;

/** `fieldSize` is the rms of B in eV. */
export function qualityNotes(quality: FitQuality, means: readonly number[], fieldSize: number): Note[] {
  const { field, potential, moments } = quality;
  const notes: Note[] = [];
  moments.forEach(({ least, most }, site) => {
    if (most - least <= RIGID_RANGE * means[site]) return;
    const message = `The moment of site ${site + 1} ranges from ${least.toFixed(2)} to ${most.toFixed(2)} μB, but the model takes it as rigid.`;
    notes.push(warning('soft-moments', message));
  });
  if (field.leftOut.relativeRms > GOOD_ERROR) {
    const remedy =
      field.leftOut.rms > 1.5 * field.inSample.rms
        ? 'Add runs, or fit fewer terms.'
        : 'Add neighbours, and check that the runs converged.';
    const message = `The field of runs left out of the fit is missed by ${inMeV(field.leftOut)}, ${percent(field.leftOut.relativeRms)} of its size. ${remedy}`;
    notes.push(warning('field-error', message));
  }
  if (!potential) {
    notes.push(info('potential-unchecked', 'The scalar potential is assumed to be the nonmagnetic one.'));
  } else if (potential.leftOut.rms > GOOD_ERROR * fieldSize) {
    const message = `The scalar potential of runs left out of the fit is missed by ${inMeV(potential.leftOut)}, ${percent(potential.leftOut.rms / fieldSize)} of the field. Fit more scalar terms.`;
    notes.push(warning('potential-error', message));
  }
  return notes;
}

/** Exchange lowers the majority spin, so J summed over the cell is negative. */
export function signNotes(terms: readonly FieldTerm[]): Note[] {
  let sum = 0;
  for (const { kind, points, values } of terms) {
    if (kind !== 'exchange') continue;
    const isTensor = values.length > points.length;
    values.forEach((value, index) => (sum += !isTensor || (index % 9) % 4 === 0 ? value : 0));
  }
  const message =
    'The field does not lower the majority spin. The files must hold the B of H = V + σ·B, and the spin density n↑ − n↓.';
  return sum < 0 ? [] : [warning('field-sign', message)];
}
