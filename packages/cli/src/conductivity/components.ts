// Single components of the tensors, named xy for σ_xy and z_xy for σ^z_xy.
import { InputError } from '@hall/core';
import type { HallConductivity, HallTensors, ResponseName } from '@hall/kubo';

export const AXES = ['x', 'y', 'z'];
const PAIRS = AXES.flatMap((a) => AXES.map((b) => a + b));
const TRIPLES = AXES.flatMap((c) => PAIRS.map((pair) => `${c}_${pair}`));

export const TITLES: Record<ResponseName, string> = {
  charge: 'Anomalous Hall',
  spin: 'Spin Hall',
  orbital: 'Orbital Hall',
};

/** One component at every Fermi level. */
export interface Series {
  readonly response: ResponseName;
  readonly component: string;
  readonly unit: string;
  /** Whether this is the comparison that leaves the anomalous position out. */
  readonly comparison: boolean;
  readonly value: number[];
  readonly error: number[];
}

export function checkComponents(names: readonly string[] = []): void {
  const unknown = names.find((name) => !PAIRS.includes(name) && !TRIPLES.includes(name));
  if (unknown === undefined) return;
  throw new InputError(
    `there is no component "${unknown}"`,
    'Write xy for the charge σ_xy, and z_xy for the spin or orbital σ^z_xy.',
  );
}

function seriesOf(tensors: HallTensors | undefined, response: ResponseName, comparison: boolean): Series[] {
  const found = tensors?.[response];
  if (!found) return [];
  const [values, errors] = [found.value, found.error].map((levels) => levels.map((tensor) => tensor.flat(2)));
  return (response === 'charge' ? PAIRS : TRIPLES).map((component, index) => ({
    response,
    component,
    unit: found.unit,
    comparison,
    value: values.map((tensor) => tensor[index]),
    error: errors.map((tensor) => tensor[index]),
  }));
}

export function allSeries(result: HallConductivity): Series[] {
  return result.settings.responses.flatMap((response) => [
    ...seriesOf(result, response, false),
    ...seriesOf(result.withoutPosition, response, true),
  ]);
}

/** The components in `names`. A response that has none there gets the usual ones. */
export function chosenSeries(result: HallConductivity, names: readonly string[] = []): Series[] {
  const pairs = names.filter((name) => PAIRS.includes(name));
  const triples = names.filter((name) => TRIPLES.includes(name));
  const chosen = [...(pairs.length ? pairs : ['yz', 'zx', 'xy']), ...(triples.length ? triples : ['z_xy'])];
  return allSeries(result).filter(({ component }) => chosen.includes(component));
}
