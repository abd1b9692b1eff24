import { allowedTensor } from './allowed-tensor.js';
import type { SymmetryGroup } from './operation.js';

/** σ^c_ab, written `c_ab`. */
export interface SpinHallForm {
  readonly independent: number;
  readonly nonzero: string;
  /** Each nonzero component as factors on the independent ones. */
  readonly components: Record<string, Record<string, number>>;
}

/** The spin or orbital Hall tensor that is even (1) or odd (−1) in time. */
export function spinHallForm(group: SymmetryGroup, timeReversal: 1 | -1): SpinHallForm {
  const { independent, components } = allowedTensor({ rank: 3, inversion: 1, timeReversal }, group);
  const renamed = <Value, Result>(record: Record<string, Value>, convert: (value: Value) => Result) =>
    Object.fromEntries(
      Object.entries(record).map(([name, value]) => [`${name[0]}_${name.slice(1)}`, convert(value)]),
    );
  const named = renamed(components, (factors) => renamed(factors, Number));
  return { independent: independent.length, nonzero: Object.keys(named).join(' '), components: named };
}
