// Results that are tensors against a Fermi level, a temperature or a frequency, taken apart into components.
// These are named z for a vector, xy for σ_xy and z_xy for σ^z_xy.
import { InputError } from '@hall/core';
import type { ZoneReport, ZoneSettings } from '@hall/kubo';

export const AXES = ['x', 'y', 'z'];
export const PAIRS = AXES.flatMap((a) => AXES.map((b) => a + b));
export const TRIPLES = AXES.flatMap((c) => PAIRS.map((pair) => `${c}_${pair}`));
const COMPONENTS = [[''], AXES, PAIRS, TRIPLES];

type Nested = number | readonly Nested[];

/** One scalar or tensor for each row of a scan. */
export interface Shown {
  /** Heads its columns. */
  readonly key: string;
  /** Quantities with one title share a panel of the plot. */
  readonly title: string;
  readonly symbol: string;
  /** Of a single component that is given as a scalar. */
  readonly indices?: string;
  readonly data: {
    readonly unit: string;
    readonly value: readonly Nested[];
    readonly error: readonly Nested[];
    readonly modelError?: readonly Nested[];
  };
  /** For a quantity that diverges, and would flatten a plot. */
  readonly unplotted?: boolean;
  /** The components shown when the user names none of its rank. By default the Hall components. */
  readonly usual?: readonly string[];
  /** Tells apart quantities of one title. The second one is drawn dashed. */
  readonly variant?: { readonly label: string; readonly suffix: string };
}

/** What changes from row to row. */
export interface ScanAxis {
  readonly key: string;
  readonly title: string;
  readonly unit: string;
  readonly values: readonly number[];
  /** Whether the other axis decides it, so that a plot leaves it out. */
  readonly follows?: boolean;
  /** Gets a dotted line. */
  readonly marked?: number;
}

export const fermiAxis = (
  values: readonly number[],
  fermiEnergy: number | undefined,
  { settings }: Scan['result'],
): ScanAxis => ({
  key: 'fermi',
  title: 'Fermi level',
  unit: 'eV',
  values,
  marked: settings.countedLevel?.value ?? fermiEnergy,
});

export interface Curves {
  readonly axes: readonly ScanAxis[];
  readonly shown: readonly Shown[];
}

export interface Scan extends Curves {
  readonly result: ZoneReport & { readonly settings: Omit<ZoneSettings, 'electrons'> };
  /** The settings that the numbers depend on, beside the mesh. */
  readonly conditions: readonly string[];
  /** Follows the name and size of the model. */
  readonly about?: string;
  /** Says how to read the indices. */
  readonly legend: string;
  /** Follows the numbers, and compares them with published ones. */
  readonly comparison?: string;
}

/** One component in every row. */
export interface Series {
  readonly of: Shown;
  readonly component: string;
  readonly value: number[];
  readonly error: number[];
  readonly modelError?: number[];
  /** What ± and the band of a plot show: the two errors together. */
  readonly bar: number[];
}

/** Stands for every component. */
export const ALL = 'all';

export function checkComponents(names: readonly string[] = []): void {
  const unknown = names.find((name) => !name || ![ALL, ...COMPONENTS.flat()].includes(name));
  if (unknown === undefined) return;
  throw new InputError(
    `there is no component "${unknown}"`,
    'Write xy for the charge σ_xy, z_xy for the spin or orbital σ^z_xy, z for a vector, or all.',
  );
}

/** JSON has null for a ratio that does not exist. */
const flat = (nested: Nested | null): number[] =>
  Array.isArray(nested) ? nested.flatMap(flat) : [(nested as number | null) ?? NaN];

export function seriesOf(of: Shown): Series[] {
  const [values, errors] = [of.data.value, of.data.error].map((rows) => rows.map(flat));
  const modelErrors = of.data.modelError?.map(flat);
  return COMPONENTS.find(({ length }) => length === values[0].length)!.map((component, index) => {
    const [value, error] = [values, errors].map((rows) => rows.map((tensor) => tensor[index]));
    const modelError = modelErrors?.map((tensor) => tensor[index]);
    const bar = error.map((ofSum, row) => ofSum + (modelError?.[row] ?? 0));
    return { of, component, value, error, modelError, bar };
  });
}

/** What the bars estimate. */
export const errorsOf = ({ shown }: Curves): string =>
  shown.some(({ data }) => data.modelError)
    ? 'the errors of the mesh and of the model'
    : 'the error of the mesh';

/** The components in `names`. A quantity that has none there gets its usual ones. */
export function chosenSeries({ shown }: Curves, names: readonly string[] = []): Series[] {
  return shown.flatMap((one) => {
    const all = seriesOf(one);
    if (names.includes(ALL)) return all;
    const usual = one.usual ?? ['', ...AXES, 'yz', 'zx', 'xy', 'z_xy'];
    const wanted = all.some(({ component }) => names.includes(component)) ? names : usual;
    return all.filter(({ component }) => wanted.includes(component));
  });
}

/** The largest size of any number that exists. */
export const largest = (values: readonly number[]): number =>
  values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);

export function conditionsLine({ result: { settings, convergence }, conditions }: Scan): string {
  return [`mesh ${settings.mesh.join('×')}${convergence?.depth ? ' refined' : ''}`, ...conditions].join(', ');
}
