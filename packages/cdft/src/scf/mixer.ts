// Pulay's mixing: the next input is the combination of earlier ones whose residual is least, plus a
// preconditioned share of that residual.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { addTo } from '../basis/field-grid.js';

export const HISTORY = 16;

function weightedProduct(a: Float64Array, b: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i] * weights[i];
  return sum;
}

export class PulayMixer {
  /** The changes from one iteration to the next, scaled so that the residual's has the norm 1. */
  private changes: { input: Float64Array; residual: Float64Array; overlaps: number[] }[] = [];
  private last?: { input: Float64Array; residual: Float64Array };

  /** Both have a number for each element of a vector: its weight in norms, and the share of its residual to add. */
  constructor(
    private readonly metric: Float64Array,
    private readonly steps: Float64Array,
  ) {}

  squaredNorm(residual: Float64Array): number {
    return weightedProduct(residual, residual, this.metric);
  }

  next(input: Float64Array, residual: Float64Array): Float64Array {
    if (this.last)
      this.remember(
        addTo(input.slice(), this.last.input, -1),
        addTo(residual.slice(), this.last.residual, -1),
      );
    this.last = { input, residual };
    const [best, rest] = [input.slice(), residual.slice()];
    const { changes } = this;
    if (changes.length > 0) {
      const overlaps = new Matrix(
        changes.map((_, i) => changes.map((_, j) => changes[Math.max(i, j)].overlaps[Math.min(i, j)])),
      );
      const wanted = Matrix.columnVector(
        changes.map((change) => weightedProduct(change.residual, residual, this.metric)),
      );
      const weights = new SingularValueDecomposition(
        overlaps.add(Matrix.eye(changes.length).mul(1e-7)),
      ).solve(wanted);
      changes.forEach((change, i) => {
        addTo(best, change.input, -weights.get(i, 0));
        addTo(rest, change.residual, -weights.get(i, 0));
      });
    }
    for (let i = 0; i < best.length; i++) best[i] += this.steps[i] * rest[i];
    return best;
  }

  private remember(input: Float64Array, residual: Float64Array): void {
    const size = Math.sqrt(this.squaredNorm(residual));
    if (!(size > 0)) return;
    for (const vector of [input, residual]) for (let i = 0; i < vector.length; i++) vector[i] /= size;
    if (this.changes.length === HISTORY)
      this.changes = this.changes
        .slice(1)
        .map((change) => ({ ...change, overlaps: change.overlaps.slice(1) }));
    const overlaps = this.changes.map((change) => weightedProduct(change.residual, residual, this.metric));
    this.changes.push({ input, residual, overlaps: [...overlaps, 1] });
  }
}
