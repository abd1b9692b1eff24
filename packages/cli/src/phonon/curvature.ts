import { fixed, given, type Note, printable, type Quantity, type Vec3 } from '@hall/core';
import { meanOf } from '@hall/core/math';
import {
  type PhononChern,
  phononChernNumbers,
  phononCurvature,
  type PhononCurvature,
  type PlaneOptions,
} from '@hall/phonon';
import { phononCurvaturePlot, type ScaleOptions } from '@hall/plot';
import { AXES, branchCurvature, largest, planeConditions, vectorName } from '@hall/plot/series';
import { checkOutputs, deliver } from '../output/deliver.js';
import { columns, csv } from '../output/text.js';
import { backendOf, type CrystalFlags, loadModel, modelSettings } from './crystal.js';
import { type FieldFlags, fieldsOf } from './field.js';
import { pathRows } from './path.js';

interface Flags extends CrystalFlags, FieldFlags, PlaneOptions, ScaleOptions {
  readonly mesh?: number;
  readonly chern?: boolean;
  readonly component?: string;
}

/** What `hall phonon curvature --json` prints. */
export interface PhononCurvatureDocument extends PhononCurvature {
  readonly field?: Quantity<Vec3>;
  readonly chern?: Omit<PhononChern, 'notes'>;
  readonly notes: readonly Note[];
}

function table(document: PhononCurvatureDocument, flags: Flags, axis: number): string {
  const { frequencies, chern, settings } = document;
  const rows = frequencies.value[0].map((_, branch) => {
    const [own, values] = [
      frequencies.value.map((modes) => modes[branch]),
      branchCurvature(document, branch, axis),
    ];
    return {
      branch: String(branch + 1),
      'frequencies [1/cm]': [Math.min, Math.max]
        .map((end) =>
          fixed(
            own.reduce((a, b) => end(a, b)),
            2,
          ),
        )
        .join(' to '),
      [`mean Ω_${AXES[axis]} of the points [Å²]`]: meanOf(values).toPrecision(4),
      [`largest |Ω_${AXES[axis]}| [Å²]`]: largest(values).toPrecision(4),
      ...(chern && { 'Chern number': String(chern.chern[branch] ?? '?') }),
    };
  });
  return [
    `${printable(settings.model ?? 'Model')}: Berry curvature on the ${planeConditions(document, flags)}`,
    columns([Object.keys(rows[0]), ...rows.map(Object.values)]),
    `${chern ? `Chern numbers are about the normal ${vectorName(chern.normal)}. ` : ''}--json, --csv and --plot give every point.`,
  ].join('\n\n');
}

function csvOf(document: PhononCurvatureDocument): string {
  const components = AXES.map((axis, c) => ({
    name: (branch: number) => `curvature_${axis}_${branch} [Angstrom^2]`,
    value: document.curvature.value.map((modes) => modes.map((vector) => vector[c])),
  }));
  return csv(
    pathRows(document, [
      { name: (branch) => `in_field_${branch} [1/cm]`, value: document.frequencies.value },
      ...components,
    ]),
  );
}

export async function runCurvature(file: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const [field] = await fieldsOf(file, flags, 1);
  const model = await loadModel(file, flags);
  const shared = { ...field, ...given(flags, ['axis', 'offset', 'nac']), backend: backendOf(flags) };
  const map = phononCurvature(model, { ...shared, ...given(flags, ['mesh', 'eta']) });
  const { notes = [], ...chern } = flags.chern ? phononChernNumbers(model, shared) : {};
  const document: PhononCurvatureDocument = {
    ...map,
    settings: { ...modelSettings(model), ...map.settings },
    field: field.field && { unit: 'T', value: field.field },
    ...('chern' in chern && { chern }),
    notes: [...map.notes, ...notes],
  };
  const sizes = (model.dimensions === 3 && field.field?.map(Math.abs)) || [0, 0, 1];
  const axis = flags.component ? AXES.indexOf(flags.component) : sizes.lastIndexOf(Math.max(...sizes));
  await deliver(
    {
      document,
      table: () => table(document, flags, axis),
      csv: () => csvOf(document),
      plot: async () => phononCurvaturePlot(document, flags, axis),
    },
    flags,
  );
}
