import type { Snapshot } from '../force-files.js';

/** As a share of the largest displacement: what eight decimals can do. */
const ROUNDING = 1e-5;

/**
 * Snapshots at u and −u as one, of twice the weight. The fit is the same, but its residual no longer counts the
 * forces that are even in u, which cancel in it.
 */
export function withPairsMerged(snapshots: readonly Snapshot[]): Snapshot[] {
  const merged: Snapshot[] = [];
  const single = new Set<number>();
  for (const { shifts, forces } of snapshots) {
    const reach = ROUNDING * shifts.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    const isOpposite = (at: number) => merged[at].shifts.every((x, i) => Math.abs(x + shifts[i]) <= reach);
    const partner = [...single].find(isOpposite);
    if (partner === undefined) {
      single.add(merged.push({ shifts, forces }) - 1);
      continue;
    }
    const odd = (own: Float64Array, other: Float64Array) => own.map((x, i) => Math.SQRT1_2 * (x - other[i]));
    merged[partner] = {
      shifts: odd(shifts, merged[partner].shifts),
      forces: odd(forces, merged[partner].forces),
    };
    single.delete(partner);
  }
  return merged;
}
