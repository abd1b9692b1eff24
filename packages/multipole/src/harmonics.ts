// The fields whose overlap with the moments gives a multipole: ∇O_lm for M, and ∇O_lm × r/(l + 1) for T.
// O_lm are the real solid harmonics with Σ_m O_lm² = r^2l; m < 0 has sin |m|φ, so that l = 1 is y, z, x.
import { cross, dot, type Vec3 } from '@hall/core';
import { plus, scaled } from '@hall/core/math';

/** Magnetic, or magnetic toroidal. */
export type MultipoleType = 'M' | 'T';

/** A value with its gradient. */
type Dual = readonly [number, Vec3];

const ZERO: Dual = [0, [0, 0, 0]];
const times = ([a, da]: Dual, [b, db]: Dual): Dual => [a * b, plus(scaled(da, b), scaled(db, a))];
const combined = (p: number, [a, da]: Dual, q: number, [b, db]: Dual): Dual => [
  p * a + q * b,
  plus(scaled(da, p), scaled(db, q)),
];

/** The harmonics at one point, each rank from the two before it. */
export class Harmonics {
  private readonly ranks: Dual[][] = [[[1, [0, 0, 0]]]];

  constructor(private readonly point: Vec3) {}

  /** For m from −l to l, as is the next. */
  values(rank: number): number[] {
    return this.at(rank).map(([value]) => value);
  }

  fields(type: MultipoleType, rank: number): Vec3[] {
    return this.at(rank).map(([, gradient]) =>
      type === 'M' ? gradient : scaled(cross(gradient, this.point), 1 / (rank + 1)),
    );
  }

  private at(rank: number): Dual[] {
    while (this.ranks.length <= rank) this.ranks.push(this.next());
    return this.ranks[rank];
  }

  private next(): Dual[] {
    const { point, ranks } = this;
    const l = ranks.length - 1;
    const [x, y, z] = point.map((value, axis): Dual => [
      value,
      [+(axis === 0), +(axis === 1), +(axis === 2)],
    ]);
    const square: Dual = [dot(point, point), scaled(point, 2)];
    const [cosine, sine] = [ranks[l][2 * l], l > 0 ? ranks[l][0] : ZERO];
    const edge = l > 0 ? Math.sqrt((2 * l + 1) / (2 * l + 2)) : 1;
    const inner = ranks[l].map((own, index) => {
      const m = index - l;
      const divisor = Math.sqrt((l + 1) ** 2 - m * m);
      const before = ranks[l - 1]?.[index - 1] ?? ZERO;
      return combined(
        (2 * l + 1) / divisor,
        times(z, own),
        -Math.sqrt(l * l - m * m) / divisor,
        times(square, before),
      );
    });
    return [
      combined(edge, times(y, cosine), edge, times(x, sine)),
      ...inner,
      combined(edge, times(x, cosine), -edge, times(y, sine)),
    ];
  }
}

/** The indices of a rank's harmonics in the order in which they are tried: cosine before sine, highest |m| first. */
export const harmonicOrder = (rank: number): number[] => [
  ...Array.from({ length: rank }, (_, step) => [2 * rank - step, step]).flat(),
  rank,
];
