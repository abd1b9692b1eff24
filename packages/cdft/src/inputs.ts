import type { DftSystem } from './types.js';

/** What decides the answer, as JSON. Names, and how patiently it is sought, do not. */
export function inputsOf(system: DftSystem, points: readonly object[], extra: unknown): string {
  const pseudopotentials = Object.entries(system.pseudopotentials).map(([label, pseudo]) => [
    label,
    { ...pseudo, file: undefined },
  ]);
  const unused = {
    name: undefined,
    notes: undefined,
    masses: undefined,
    maxIterations: undefined,
    mixing: undefined,
  };
  const fields = Object.entries({ ...system, ...unused, pseudopotentials }).filter(
    ([, value]) => value !== undefined,
  );
  return JSON.stringify([fields.sort(([a], [b]) => (a < b ? -1 : 1)), points, extra]);
}
