// Pulay's mixing: the next input is the combination of earlier ones whose residual is least, plus a
// preconditioned share of that residual.

/** Added to the overlaps of the unit changes, which come to depend on each other. */
const RIDGE = 1e-7;

function weightedProduct(a: Float64Array, b: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  if (weights) for (let i = 0; i < a.length; i++) sum += a[i] * b[i] * weights[i];
  else for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target −= factor × source */
function subtract(target: Float64Array, source: Float64Array, factor = 1): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] -= factor * source[i];
  return target;
}

/** Gauss and Jordan's elimination, which a positive definite matrix allows without pivots. Rows end with the right side. */
function solve(rows: Float64Array[]): number[] {
  rows.forEach((pivot, i) => rows.forEach((row) => row !== pivot && subtract(row, pivot, row[i] / pivot[i])));
  return rows.map((row, i) => row[rows.length] / row[i]);
}

/** What a mixer knows of earlier iterations. Later ones leave it as it is. */
export interface MixerMemory {
  /** The changes from one iteration to the next, scaled so that the residual's has the norm 1. */
  readonly changes: readonly { input: Float64Array; residual: Float64Array; overlaps: number[] }[];
  readonly last?: { input: Float64Array; residual: Float64Array };
}

export class PulayMixer {
  private changes: MixerMemory['changes'] = [];
  private last: MixerMemory['last'];

  /** `steps` is the share of its residual to add to each element, or to all, and `metric` the weight of each in norms. */
  constructor(
    private readonly history: number,
    private readonly steps: Float64Array | number,
    private readonly metric?: Float64Array,
  ) {}

  get memory(): MixerMemory {
    return { changes: this.changes, last: this.last };
  }

  set memory({ changes, last }: MixerMemory) {
    [this.changes, this.last] = [changes, last];
  }

  squaredNorm(residual: Float64Array): number {
    return weightedProduct(residual, residual, this.metric);
  }

  /** It keeps both arguments. */
  next(input: Float64Array, residual: Float64Array): Float64Array {
    if (this.last)
      this.remember(subtract(input.slice(), this.last.input), subtract(residual.slice(), this.last.residual));
    this.last = { input, residual };
    const [best, rest] = [input.slice(), residual.slice()];
    const { changes, steps } = this;
    const weights = solve(
      changes.map((change, i) =>
        Float64Array.of(
          ...changes.map((_, j) => changes[Math.max(i, j)].overlaps[Math.min(i, j)]),
          weightedProduct(change.residual, residual, this.metric),
        ),
      ),
    );
    changes.forEach((change, i) => {
      subtract(best, change.input, weights[i]);
      subtract(rest, change.residual, weights[i]);
    });
    if (typeof steps === 'number') return subtract(best, rest, -steps);
    for (let i = 0; i < best.length; i++) best[i] += steps[i] * rest[i];
    return best;
  }

  private remember(input: Float64Array, residual: Float64Array): void {
    const size = Math.sqrt(this.squaredNorm(residual));
    if (!(size > 0)) return;
    for (const vector of [input, residual]) for (let i = 0; i < vector.length; i++) vector[i] /= size;
    if (this.changes.length === this.history)
      this.changes = this.changes
        .slice(1)
        .map((change) => ({ ...change, overlaps: change.overlaps.slice(1) }));
    const overlaps = this.changes.map((change) => weightedProduct(change.residual, residual, this.metric));
    this.changes = [...this.changes, { input, residual, overlaps: [...overlaps, 1 + RIDGE] }];
  }
}
