import type { Quantity, Vec3 } from '@hall/core';
import { given } from '@hall/core/internal';
import { phononFrequencies, type PhononModel, type SelfConsistentPhonons } from '@hall/phonon';
import { checkOutputs, deliver } from '../output/deliver.js';
import { columns, csv, fixed, printable } from '../output/text.js';
import { backendOf, renormalise, type CrystalFlags } from './crystal.js';
import { dispersionPlot } from './dispersion-plot.js';
import { vectorName } from './field.js';
import { pathOf, pathRows, rowsText, type PathFlags, type PhononPath } from './path.js';

interface Flags extends CrystalFlags, PathFlags {
  readonly mesh?: number | Vec3;
  readonly tolerance?: number;
}

/** What `hall phonon scph --json` prints. An imaginary frequency is negative. */
export interface ScphDocument extends Omit<SelfConsistentPhonons, 'models' | 'schema'>, PhononPath {
  readonly schema: 'hall/phonon-scph/1';
  readonly model?: string;
  /** `value[point][branch]` */
  readonly harmonic: Quantity<number[][]>;
  /** `value[temperature][point][branch]` */
  readonly frequencies: Quantity<number[][][]>;
}

/** The rows of the points that pass `keep`, for one temperature after another. */
function rowsOf(document: ScphDocument, keep: (point: number) => boolean): (string | number)[][] {
  const name = (branch: number) => `branch_${branch} [1/cm]`;
  const tables = document.frequencies.value.map((value) => pathRows(document, [{ name, value }]));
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
    ['temperature [K]', 'iterations', 'residual', 'lowest mode [1/cm]', 'at q'],
    ...convergence.map(({ iterations, residual }, t) => [
      String(temperature.value[t]),
      String(iterations),
      residual.toExponential(1),
      fixed(lowestFrequency.value[t], 3),
      vectorName(lowestFrequency.q[t]),
    ]),
  ]);
  const isNamed = (point: number) =>
    !ticks ||
    ticks.find(({ label }) => label === ticks.find(({ index }) => index === point)?.label)?.index === point;
  return [
    `${printable(model)}: self-consistent phonons on the mesh ${settings.mesh.join('×')}, with the ${settings.selfEnergy} self-energy`,
    progress,
    rowsText(rowsOf(document, isNamed)),
    `Every temperature converged to ${settings.tolerance}, in ${timing.seconds.toFixed(2)} s (${settings.backend} kernels).`,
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
  const document: ScphDocument = {
    ...summary,
    schema: 'hall/phonon-scph/1',
    model: harmonic.name,
    ...path,
    harmonic: bare,
    frequencies: { ...bare, value: models.map((model) => along(model).value) },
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
      csv: () => csv(rowsOf(document, () => true)),
      plot: () => dispersionPlot(`${harmonic.name}, self-consistent phonons`, path, sets, flags.window),
    },
    flags,
  );
}
