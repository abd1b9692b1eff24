// Regroups the solution from sets of points to one term for each spin or pair.
import type { FieldTerm } from '../types.js';
import type { TermShare } from './ansatz.js';
import { imageKey } from './groups.js';
import type { GroupFit, LeastSquares } from './least-squares.js';

interface Part {
  readonly share: TermShare;
  readonly fit: GroupFit;
}

function joinParts(parts: readonly Part[], outputs: number, pointCount: number): FieldTerm {
  const { kind, spin, other, unknowns } = parts[0].share;
  const points = Uint32Array.from(new Set(parts.flatMap(({ fit }) => fit.group.points))).sort();
  const rankOf = new Uint32Array(pointCount);
  points.forEach((point, rank) => (rankOf[point] = rank));
  const values = new Float64Array(points.length * outputs * unknowns);
  for (const { share, fit } of parts) {
    fit.group.points.forEach((point, index) => {
      const from = (index * fit.unknowns + share.firstUnknown) * outputs;
      const to = rankOf[point] * outputs * unknowns;
      for (let p = 0; p < outputs; p++)
        for (let c = 0; c < unknowns; c++)
          values[to + p * unknowns + c] += share.weight * fit.solution[from + c * outputs + p];
    });
  }
  return { kind, spin, ...(other && { other }), points, values };
}

export function termsOf({ ansatz, fits }: LeastSquares, pointCount: number): FieldTerm[] {
  const terms = new Map<string, Part[]>();
  for (const fit of fits) {
    for (const share of ansatz.shares(fit.group)) {
      const { kind, spin, other } = share;
      const key = `${kind} ${(other ? [spin, other] : [spin]).map(imageKey).sort().join(' ')}`;
      if (!terms.has(key)) terms.set(key, []);
      terms.get(key)!.push({ share, fit });
    }
  }
  return [...terms.values()].map((parts) => joinParts(parts, ansatz.outputs, pointCount));
}
