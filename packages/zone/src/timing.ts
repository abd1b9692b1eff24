export interface SumTiming {
  /** The points that this call evaluated, and the time that the sum took. */
  readonly kPoints: number;
  readonly seconds: number;
  /** The further points that came from a run folder, if any. */
  readonly storedPoints?: number;
}

/** All the points that a result rests on. */
export const pointsOf = ({ kPoints, storedPoints = 0 }: SumTiming): number => kPoints + storedPoints;

export function totalTiming(timings: readonly SumTiming[]): SumTiming {
  const total = (kind: keyof SumTiming) => timings.reduce((sum, timing) => sum + (timing[kind] ?? 0), 0);
  const storedPoints = total('storedPoints');
  return { kPoints: total('kPoints'), seconds: total('seconds'), ...(storedPoints > 0 && { storedPoints }) };
}
