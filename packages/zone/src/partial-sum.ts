// The blocks of a round are added pairwise, in a binary tree over their positions. Any run of positions is then a
// few whole branches, and the total has the same bits however the runs were cut, repeated or overlapped.

/** The sum over the positions from `first` to before `end`. `sums` is empty if they hold no point. */
export interface Branch {
  readonly first: number;
  readonly end: number;
  readonly points: number;
  readonly weight: number;
  readonly sums: Float64Array;
}

/** Adds into the array of `left`. */
function joined(left: Branch, right: Branch): Branch {
  const [sums, other] = left.sums.length > 0 ? [left.sums, right.sums] : [right.sums, left.sums];
  for (let at = 0; at < other.length; at++) sums[at] += other[at];
  return {
    first: left.first,
    end: right.end,
    points: left.points + right.points,
    weight: left.weight + right.weight,
    sums,
  };
}

function areTwins(left: Branch, right: Branch): boolean {
  const length = right.end - right.first;
  return left.end - left.first === length && left.first % (2 * length) === 0;
}

/** The sum over a run of positions, which grows at its end. */
export class PartialSum {
  readonly branches: Branch[] = [];
  /** By position, of the blocks that have any. */
  readonly roughness = new Map<number, Float32Array>();

  constructor(readonly first: number) {}

  get end(): number {
    return this.branches.at(-1)?.end ?? this.first;
  }

  /** Takes over a branch that leaves no gap. Two branches are either apart or one lies within the other. */
  add(branch: Branch): void {
    if (branch.end <= this.end) return;
    const { branches } = this;
    while (branches.length > 0 && this.end > branch.first) branches.pop();
    if (this.end !== branch.first) throw new RangeError('the branch does not continue the sum');
    while (branches.length > 0 && areTwins(branches.at(-1)!, branch))
      branch = joined(branches.pop()!, branch);
    branches.push(branch);
  }

  append(other: Pick<PartialSum, 'branches' | 'roughness'>): void {
    for (const branch of other.branches) this.add(branch);
    for (const [position, values] of other.roughness) this.roughness.set(position, values);
  }

  /** For a whole round: makes one branch of all. */
  close(): this {
    const { branches } = this;
    while (branches.length > 1) branches.push(joined(...(branches.splice(-2) as [Branch, Branch])));
    return this;
  }
}
