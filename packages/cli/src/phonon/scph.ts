import { fixed, given, printable, type Vec3 } from '@hall/core';
import {
  type Frequencies,
  phononFrequencies,
  type PhononModel,
  type SelfConsistentPhonons,
} from '@hall/phonon';
import { dispersionPlot } from '@hall/plot';
import { NAC_NAMES, vectorName } from '@hall/plot/series';
import { checkOutputs, deliver } from '../output/deliver.js';
import { columns, csv } from '../output/text.js';
import { backendOf, type CrystalFlags, modelSettings, renormalise } from './crystal.js';
import { type PathFlags, pathOf, pathRows, type PhononPath, rowsText } from './path.js';

interface Flags extends CrystalFlags, PathFlags {
  readonly mesh?: number | Vec3;
  readonly tolerance?: number;
}

/** What `hall phonon scph --json` prints. An imaginary frequency is negative. */
export interface ScphDocument extends Omit<SelfConsistentPhonons, 'models' | 'schema'>, PhononPath {
  readonly schema: 'hall/phonon-scph/1';
  readonly model?: string;
  /** `value[point][branch]` */
  readonly harmonic: Frequencies;
  /** `value[temperature][point][branch]`. `error` is that of the mesh. */
  readonly frequencies: Frequencies<number[][][]> & { readonly error: number[][][] };
}

const HEADS = { value: 'branch', error: 'error', modelError: 'model_error' };
type Kind = keyof typeof HEADS;

/** The rows of the points that pass `keep`, for one temperature after another. */
function rowsOf(
  document: ScphDocument,
  kinds: readonly Kind[],
  keep: (point: number) => boolean,
): (string | number)[][] {
  const columnsAt = (t: number) =>
    kinds.flatMap((kind) => {
      const value = document.frequencies[kind]?.[t];
      return value ? { name: (branch: number) => `${HEADS[kind]}_${branch} [1/cm]`, value } : [];
    });
  const tables = document.temperature.value.map((_, t) => pathRows(document, columnsAt(t)));
  return [
    ['temperature [K]', ...tables[0][0]],
    ...tables.flatMap(([, ...rows], t) =>
      rows.filter((_, point) => keep(point)).map((row) => [document.temperature.value[t], ...row]),
    ),
  ];
}

function table(document: ScphDocument): string {
  const { model = 'Model', temperature, convergence, lowestFrequency, settings, ticks, timing } = document;
  const progress = columns([
    ['temperature [K]', 'mesh', 'iterations', 'residual', 'lowest mode [1/cm]', 'at q'],
    ...convergence.map(({ mesh, iterations, residual }, t) => [
      String(temperature.value[t]),
      mesh.join('×'),
      String(iterations),
      residual.toExponential(1),
      `${fixed(lowestFrequency.value[t], 3)} ± ${fixed(lowestFrequency.error[t], 3)}`,
      vectorName(lowestFrequency.q[t]),
    ]),
  ]);
  const isNamed = (point: number) =>
    !ticks ||
    ticks.find(({ label }) => label === ticks.find(({ index }) => index === point)?.label)?.index === point;
  return [
    `${printable(model)}: self-consistent phonons with the ${settings.selfEnergy} self-energy and ${NAC_NAMES[settings.nac]}`,
    progress,
    rowsText(rowsOf(document, ['value'], isNamed)),
    rowsText(rowsOf(document, ['error', 'modelError'], isNamed)),
    `The errors are those of the mesh. On each mesh the iteration converged to ${settings.tolerance}, in ${timing.seconds.toFixed(2)} s (${settings.backend} kernels).`,
  ].join('\n\n');
}

export async function runScph(file: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const { harmonic, result } = await renormalise(file, flags, given(flags, ['mesh', 'tolerance']));
  const { models, ...summary } = result;
  const { path, direction } = pathOf(harmonic, flags);
  const along = (model: PhononModel) =>
    phononFrequencies(model, path.qPoints, { nac: flags.nac, direction, backend: backendOf(flags) });
  const bare = along(harmonic);
  // The last variant of each model is that of the mesh, and the others come from the harmonic one.
  const withVariants = (start: number, end?: number) =>
    models.map((model) => along({ ...model, variants: model.variants!.slice(start, end) }));
  const found = withVariants(-1);
  const document: ScphDocument = {
    ...summary,
    settings: { ...modelSettings(harmonic), ...summary.settings },
    schema: 'hall/phonon-scph/1',
    model: harmonic.name,
    ...path,
    harmonic: bare,
    frequencies: {
      unit: bare.unit,
      value: found.map(({ value }) => value),
      error: found.map(({ modelError }) => modelError!),
      ...(bare.modelError && { modelError: withVariants(0, -1).map(({ modelError }) => modelError!) }),
    },
  };
  const sets = [
    { name: 'harmonic', frequencies: bare.value },
    ...document.frequencies.value
      .map((frequencies, t) => ({ name: `${models[t].temperature} K`, frequencies }))
      .sort((a, b) => parseFloat(a.name) - parseFloat(b.name)),
  ];
  await deliver(
    {
      document,
      table: () => table(document),
      csv: () => csv(rowsOf(document, ['value', 'error', 'modelError'], () => true)),
      plot: () => dispersionPlot(`${harmonic.name}, self-consistent phonons`, path, sets, flags.window),
    },
    flags,
  );
}
