import { type Note, printable, type Quantity, type Vec3, warning } from '@hall/core';
import {
  chooseNac,
  type Frequencies,
  type GapOpening,
  type Nac,
  phononFrequencies,
  phononModes,
  type PhononModes,
} from '@hall/phonon';
import { dispersionPlot } from '@hall/plot';
import { AXES, fieldName, NAC_NAMES, vectorName } from '@hall/plot/series';
import { checkOutputs, deliver } from '../output/deliver.js';
import { csv } from '../output/text.js';
import { refuseFlags } from '../refuse-flags.js';
import { backendOf, type CrystalFlags, loadModel, modelSettings, type ModelSettings } from './crystal.js';
import { type FieldFlags, fieldsOf, hasField } from './field.js';
import { type Branches, type PathFlags, pathOf, pathRows, type PhononPath, rowsText } from './path.js';

/** In cm⁻¹: a smaller imaginary frequency is the rounding of an acoustic one. */
const NOISE = 0.01;

/** What `hall phonon bands --json` prints. */
export interface PhononBandsDocument extends PhononPath {
  readonly schema: 'hall/phonon-bands/1';
  readonly model?: string;
  /** Of self-consistent force constants. */
  readonly temperature?: Quantity<number>;
  /** `value[point][branch]` without the field. An imaginary one is negative. */
  readonly frequencies: Frequencies;
  readonly inField?: PhononModes & { readonly field?: Quantity<Vec3> };
  readonly settings: ModelSettings & {
    readonly nac: Nac;
    readonly field?: Quantity<Vec3>;
    readonly eta?: Quantity<number>;
    readonly gap?: GapOpening;
  };
  readonly notes: readonly Note[];
}

function imaginaryNotes(qPoints: readonly Vec3[], frequencies: readonly number[][]): Note[] {
  const worst = frequencies.reduce((at, [lowest], point) => (lowest < frequencies[at][0] ? point : at), 0);
  if (frequencies[worst][0] > -NOISE) return [];
  const message = `Some frequencies are imaginary and shown as negative, up to ${(-frequencies[worst][0]).toPrecision(4)}i cm⁻¹ at q = ${vectorName(qPoints[worst])}. Self-consistent phonons (--scph) may make the crystal stable.`;
  return [warning('imaginary-modes', message)];
}

function columnsOf({ frequencies, inField }: PhononBandsDocument, curvature: boolean): Branches[] {
  const bare = { name: (branch: number) => `branch_${branch} [1/cm]`, value: frequencies.value };
  const { modelError } = frequencies;
  const errors = modelError
    ? [{ name: (branch: number) => `model_error_${branch} [1/cm]`, value: modelError }]
    : [];
  if (!inField) return [bare, ...errors];
  return [
    bare,
    { name: (branch) => `in_field_${branch} [1/cm]`, value: inField.frequencies.value },
    ...(curvature ? AXES : []).map((axis, c) => ({
      name: (branch: number) => `curvature_${axis}_${branch} [Angstrom^2]`,
      value: inField.curvature.value.map((modes) => modes.map((vector) => vector[c])),
    })),
    ...errors,
  ];
}

export async function runBands(
  file: string | undefined,
  flags: CrystalFlags & FieldFlags & PathFlags,
): Promise<void> {
  checkOutputs(flags);
  if (!hasField(flags)) refuseFlags(flags, ['direction', 'gap', 'eta'], 'without --field');
  const [field] = hasField(flags) ? await fieldsOf(file, flags, 1) : [];
  const model = await loadModel(file, flags);
  const { path, direction } = pathOf(model, flags);
  const nac = chooseNac(model, flags.nac);
  const options = { nac, direction, backend: backendOf(flags) };
  const frequencies = phononFrequencies(model, path.qPoints, options);
  const inField = field && {
    field: field.field && { unit: 'T', value: field.field },
    ...phononModes(model, path.qPoints, { ...options, ...field, eta: flags.eta }),
  };
  const { name = 'Model', temperature } = model;
  const document: PhononBandsDocument = {
    schema: 'hall/phonon-bands/1',
    model: model.name,
    temperature: temperature === undefined ? undefined : { unit: 'K', value: temperature },
    ...path,
    frequencies,
    inField,
    settings: { ...modelSettings(model), nac, field: inField?.field, eta: inField?.eta, gap: field?.gap },
    notes: [...model.notes, ...(inField?.notes ?? []), ...imaginaryNotes(path.qPoints, frequencies.value)],
  };
  const title = temperature === undefined ? name : `${name}, self-consistent at ${temperature} K`;
  const sets = [
    { name: 'no field', frequencies: frequencies.value },
    ...(inField ? [{ name: fieldName(field.field, field.gap), frequencies: inField.frequencies.value }] : []),
  ];
  const heading = `${printable(title)}: frequencies with ${NAC_NAMES[nac]}, at q-points in reduced coordinates${field ? `, also with ${fieldName(field.field, field.gap)}` : ''}`;
  await deliver(
    {
      document,
      table: () => `${heading}\n\n${rowsText(pathRows(path, columnsOf(document, false)))}`,
      csv: () => csv(pathRows(path, columnsOf(document, true))),
      plot: () => dispersionPlot(title, path, sets, flags.window),
    },
    flags,
  );
}
