import { cross, dot, type Note, type Quantity, type Vec3 } from '@hall/core';
import { given, meanOf, unit } from '@hall/core/internal';
import {
  phononChernNumbers,
  phononCurvature,
  type PhononChern,
  type PhononCurvature,
  type PlaneOptions,
} from '@hall/phonon';
import { boundsOf, cornersOf, heatMap, type Sheet } from '../maps/heat-map.js';
import { VISIBLE } from '../maps/series.js';
import { checkOutputs, deliver } from '../output/deliver.js';
import { divergingScale, type ScaleFlags } from '../output/diverging.js';
import { figure, indexed, type Point } from '../output/figure.js';
import { columns, csv, fixed, printable } from '../output/text.js';
import { AXES, largest } from '../scan/series.js';
import { backendOf, loadModel, modelSettings, NAC_NAMES, type CrystalFlags } from './crystal.js';
import { fieldName, fieldsOf, vectorName, type FieldFlags } from './field.js';
import { pathRows } from './path.js';

/** The fraction of points, at the tips of peaks, that may lie beyond the colour scale. */
const SPARED = 0.002;
const PANELS_IN_A_ROW = 3;

interface Flags extends CrystalFlags, FieldFlags, PlaneOptions, ScaleFlags {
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

const valuesOf = ({ curvature }: PhononCurvature, branch: number, axis: number) =>
  curvature.value.map((modes) => modes[branch][axis] || 0);

/** The two reciprocal vectors of the plane, by name. */
const spanNames = ({ axis = 3 }: Flags) => [axis % 3, (axis + 1) % 3].map((index) => `b${'₁₂₃'[index]}`);

function conditions({ field, settings, mesh }: PhononCurvatureDocument, flags: Flags): string {
  const offset = flags.offset ? `, offset by ${flags.offset}` : '';
  return `plane of ${spanNames(flags).join(' and ')}${offset}, mesh ${mesh}×${mesh}, ${fieldName(field?.value, settings.gap)}, η = ${settings.eta.value} cm⁻¹, ${NAC_NAMES[settings.nac]}`;
}

function table(document: PhononCurvatureDocument, flags: Flags, axis: number): string {
  const { frequencies, chern, settings } = document;
  const rows = frequencies.value[0].map((_, branch) => {
    const [own, values] = [frequencies.value.map((modes) => modes[branch]), valuesOf(document, branch, axis)];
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
    `${printable(settings.model ?? 'Model')}: Berry curvature on the ${conditions(document, flags)}`,
    columns([Object.keys(rows[0]), ...rows.map(Object.values)]),
    `${chern ? `Chern numbers are about the normal ${vectorName(chern.normal)}. ` : ''}--json, --csv and --plot give every point.`,
  ].join('\n\n');
}

function plot(document: PhononCurvatureDocument, flags: Flags, axis: number): string {
  const { mesh, frequencies, settings } = document;
  const [first, second] = document.spans.value;
  const frame = [first, cross(cross(first, second), first)].map(unit);
  const spans = [first, second].map((vector): Point => [dot(vector, frame[0]), dot(vector, frame[1])]);
  const start = (i: number) => (0.5 / mesh - 0.5) * (spans[0][i] + spans[1][i]);
  const sheet: Sheet = { corner: [start(0), start(1)], spans, mesh: [mesh, mesh], periodic: false };
  const corners = cornersOf(sheet);
  const titles = ['along', 'across'].map((way) => `q ${way} ${spanNames(flags)[0]} (Å⁻¹)`);
  const view = { ...boundsOf(corners), tiled: false, size: 260, titles };
  const overlays = [{ lines: [[...corners, corners[0]]], colour: 'black', width: 0.9 }];
  const panels = frequencies.value[0].map((_, branch) => {
    const values = valuesOf(document, branch, axis);
    const scale = divergingScale(values, flags, VISIBLE, SPARED);
    return heatMap(sheet, view, {
      values,
      scale,
      title: `Branch ${branch + 1}`,
      barTitle: indexed('Ω', AXES[axis], '', '(Å²)'),
      overlays,
    });
  });
  const width = panels.length === 4 ? 2 : PANELS_IN_A_ROW;
  const rows = Array.from({ length: Math.ceil(panels.length / width) }, (_, row) =>
    panels.slice(row * width, (row + 1) * width),
  );
  return figure(`${settings.model ?? 'Model'}, phonon Berry curvature`, conditions(document, flags), rows);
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
      plot: async () => plot(document, flags, axis),
    },
    flags,
  );
}
