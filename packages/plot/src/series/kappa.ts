// κ against the temperature and the field.
import { dot, type Mat3, mat3, norm, type Vec3 } from '@hall/core';
import { scaled } from '@hall/core/math';
import type { Kappa, PhononHall } from '@hall/phonon';
import { fieldName, NAC_NAMES, vectorName } from './phonon-names.js';
import { AXES, type Curves, largest, type ScanAxis, type Shown } from './scan.js';

export interface KappaView {
  readonly components?: readonly string[];
  readonly parts?: 'groups' | 'branches';
}

const PREFIXES = ['', 'm', 'μ', 'n', 'p', 'f', 'a'];

interface Part {
  readonly key: string;
  readonly name: string;
  of(run: PhononHall): Kappa;
}

const TOTAL: Part = { key: 'kappa', name: '', of: ({ kappa }) => kappa };

const GROUPS = (['acoustic', 'optical'] as const).map((key): Part => ({
  key,
  name: key,
  of: (run) => run[key],
}));

const branchesOf = ({ branches }: PhononHall): Part[] =>
  branches.value[0].map((_, at) => ({
    key: `branch_${at + 1}`,
    name: `branch ${at + 1}`,
    of: ({ branches: { unit, value, error, modelError } }) => ({
      unit,
      value: value.map((all) => all[at]),
      error: error.map((all) => all[at]),
      modelError: modelError?.map((all) => all[at]),
    }),
  }));

/** The direction of the strongest field, with its largest component positive, if all others lie along it. */
function commonDirection(fields: readonly Vec3[]): Vec3 | undefined {
  const strongest = fields.reduce((most, field) => (norm(field) > norm(most) ? field : most));
  const lead = strongest.reduce((most, x) => (Math.abs(x) > Math.abs(most) ? x : most));
  const direction = scaled(strongest, Math.sign(lead) / norm(strongest));
  return fields.every((field) => Math.abs(dot(field, direction)) >= (1 - 1e-9) * norm(field))
    ? direction
    : undefined;
}

/** The axes of the rows, one for each field and temperature, and what they leave unsaid of the field. */
function axesOf(runs: readonly PhononHall[]): { axes: ScanAxis[]; field: string } {
  const perRow = (values: readonly number[]) =>
    values.flatMap((value) => runs[0].temperature.value.map(() => value));
  const temperature = {
    key: 'temperature',
    title: 'temperature',
    unit: 'K',
    values: runs.flatMap((run) => run.temperature.value),
  };
  if (runs.length === 1) return { axes: [temperature], field: fieldName(runs[0].settings.field?.value) };
  const fields = runs.map(({ settings }) => settings.field!.value);
  const direction = commonDirection(fields);
  if (direction) {
    const values = perRow(fields.map((field) => Number(dot(field, direction).toPrecision(12))));
    return {
      axes: [temperature, { key: 'field', title: 'field', unit: 'T', values }],
      field: `B along ${vectorName(direction)}`,
    };
  }
  const order = {
    key: 'field',
    title: 'field',
    unit: 'number',
    values: perRow(fields.map((_, at) => at + 1)),
  };
  return { axes: [temperature, order], field: `B = ${fields.map(vectorName).join(', ')} T` };
}

const fieldColumns = (runs: readonly PhononHall[]): ScanAxis[] =>
  AXES.map((name, axis) => ({
    ...{ key: `field_${name}`, title: 'field', unit: 'T' },
    values: runs.flatMap(({ temperature, settings }) =>
      temperature.value.map(() => settings.field!.value[axis]),
    ),
  }));

/** In the unit with the prefix of 1000^−`step`. Parts get panels of their own where colours tell another axis. */
function shownOf(runs: readonly PhononHall[], parts: readonly Part[], step: number, apart: boolean): Shown[] {
  return parts.map(({ key, name, of }) => {
    const all = (kind: 'value' | 'error' | 'modelError') =>
      runs.flatMap((run) =>
        of(run)[kind]!.map((tensor: Mat3) => mat3((a, b) => 1000 ** step * tensor[a][b])),
      );
    return {
      key,
      title: !name ? 'Thermal Hall' : apart ? name[0].toUpperCase() + name.slice(1) : 'Parts',
      symbol: apart || !name ? 'κ' : `${name} κ`,
      data: {
        unit: PREFIXES[step] + runs[0].kappa.unit,
        value: all('value'),
        error: all('error'),
        ...(runs[0].kappa.modelError && { modelError: all('modelError') }),
      },
    };
  });
}

export const isMet = (runs: readonly PhononHall[]): boolean =>
  runs.every(({ convergence }) => convergence?.met);

export interface KappaScan {
  readonly title: string;
  readonly conditions: string;
  /** The chosen parts, with a prefix to the unit that suits them. `apart` gives each part a title of its own. */
  curves(apart: boolean): Curves;
  /** Every part, in the unit of the result. */
  everything(): Curves;
}

export function kappaScan(runs: readonly PhononHall[], kind?: KappaView['parts']): KappaScan {
  const [{ settings, convergence }] = runs;
  const { axes, field } = axesOf(runs);
  const size = largest(runs.flatMap(({ kappa }) => kappa.value.flat(2)));
  const step = size > 0 ? Math.min(Math.max(Math.ceil(-Math.log10(size) / 3), 0), PREFIXES.length - 1) : 0;
  const parts = [TOTAL, ...(kind === 'branches' ? branchesOf(runs[0]) : kind ? GROUPS : [])];
  const curves = (apart: boolean): Curves => ({ axes, shown: shownOf(runs, parts, step, apart) });
  const conditions = [
    field,
    convergence
      ? `tolerance ${convergence.tolerance}${isMet(runs) ? '' : ' NOT met'}`
      : `mesh ${settings.mesh.join('×')}`,
    `η = ${settings.eta.value} cm⁻¹`,
    ...(settings.gap ? [`branch ${settings.gap.branch} lifted by hand`] : []),
    settings.selfConsistent ? 'self-consistent' : 'harmonic',
    NAC_NAMES[settings.nac],
  ].join(', ');
  const everything = (): Curves => ({
    axes: [...axes, ...(runs.length > 1 ? fieldColumns(runs) : [])],
    shown: shownOf(runs, [TOTAL, ...GROUPS, ...branchesOf(runs[0])], 0, true),
  });
  return { title: settings.model ?? 'Model', conditions, curves, everything };
}
