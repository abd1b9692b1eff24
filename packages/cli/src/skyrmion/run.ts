import { type BlochModel, info } from '@hall/core';
import { writeFileAtomically } from '@hall/core/node';
import { optionsFor } from '@hall/core/options';
import { curvatureOnPlane } from '@hall/kubo';
import { curvaturePlanePlot, scanPlot, unfoldedPlot } from '@hall/plot';
import { checkComponents, pairsOf, skyrmionScan } from '@hall/plot/series';
import { texturePlot } from '@hall/plot/textures';
import { leads } from '@hall/runs/node';
import {
  type ExchangeModel,
  magneticSupercell,
  type SpinTexture,
  textureSettings,
  TOPOLOGICAL_HALL_OPTIONS,
  topologicalHall,
  type TopologicalHall,
  type TopologicalHallOptions,
  unfoldedBands,
} from '@hall/skyrmion';
import { readTexture } from '@hall/skyrmion/node';
import { bandPath, encodeModel } from '@hall/wannier';
import { threadedRunner } from '@hall/zone/node';
import { dirname } from 'node:path';
import { machineOf } from '../common-flags.js';
import { modelMachine, runSums, type SumFlags } from '../long-runs/sums.js';
import { checkFile, checkOutputs, deliver, writePlot } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import { levelsAround } from '../scan/run.js';
import { scanCsv, scanTable } from '../scan/table.js';
import type { Job } from './job.js';
import { lowerBand } from './lattice-defaults.js';
import { exchangeOf, jobOf, type SourceFlags } from './source.js';

export interface SkyrmionFlags extends SourceFlags, SumFlags {
  readonly components?: string[];
  readonly texturePlot?: string;
  readonly bandsPlot?: string;
  readonly curvaturePlot?: string;
  readonly saveModel?: string;
}

/** The k-points of the unfolded bands, and of each side of a curvature map, for cells up to and above this order. */
const PICTURE = { order: 128, path: [241, 121], map: [96, 32] };

/** A scan is the default where no level is known, or for a plot. That of a whole model band has a fixed mesh. */
function defaultLevels(
  { source }: Job,
  exchange: ExchangeModel,
  settings: TopologicalHallOptions,
  plot?: string,
): TopologicalHallOptions {
  if (settings.fermi !== undefined) return {};
  if ((settings.electrons ?? exchange.electrons) !== undefined) return plot ? levelsAround(0.5, 101) : {};
  if (source.kind !== 'double-exchange' || !source.lattice || settings.doping !== undefined) return {};
  return lowerBand(source.lattice, [source.coupling].flat()[0], settings);
}

async function writeExtras(
  exchange: ExchangeModel,
  texture: SpinTexture,
  result: TopologicalHall,
  flags: SkyrmionFlags,
): Promise<void> {
  if (!flags.saveModel && !flags.bandsPlot && !flags.curvaturePlot) return;
  const runner = threadedRunner(machineOf(flags));
  const { fermi, filling, settings } = result;
  const fermiEnergy = fermi.length === 1 ? fermi[0] : filling?.fermi.value;
  const model: BlochModel = { ...magneticSupercell(exchange, texture), fermiEnergy };
  const size = +(model.centres.length > PICTURE.order);
  if (flags.saveModel) {
    // What is computed from the file later records its notes.
    const { source, sites, cell, texture: pattern } = settings;
    const made = pairsOf({ source, sites, cell, texture: pattern }).join(', ');
    const note = info('magnetic-cell', `The model is the magnetic cell of a texture, with ${made}.`);
    await writeFileAtomically(
      flags.saveModel,
      await encodeModel({ ...model, notes: [...model.notes, note] }),
    );
  }
  if (flags.bandsPlot) {
    const path = bandPath(exchange.model, { points: PICTURE.path[size] });
    const unfolded = await withProgress(flags, (onProgress) =>
      unfoldedBands(model, {
        matrix: texture.matrix,
        kPoints: path.kPoints,
        backend: runner.backend,
        onProgress,
      }),
    );
    await writePlot(
      flags.bandsPlot,
      unfoldedPlot(unfolded, path, { title: settings.model, fermiEnergy, spin: true }),
      { ...result, settings: { ...settings, pathPoints: path.kPoints.length } },
    );
  }
  if (flags.curvaturePlot) {
    const conditions = {
      temperature: settings.temperature.value,
      broadening: settings.broadening.value,
      position: settings.position,
    };
    const level = fermiEnergy ?? fermi[fermi.length >> 1];
    const map = await withProgress(flags, (onProgress) =>
      curvatureOnPlane(model, {
        ...conditions,
        fermi: level,
        responses: ['charge'],
        mesh: PICTURE.map[size],
        runner,
        onProgress,
      }),
    );
    await writePlot(flags.curvaturePlot, curvaturePlanePlot(map, { scale: 'log' }, true), {
      ...result,
      settings: { ...settings, mapLevel: { unit: 'eV', value: level }, mapMesh: PICTURE.map[size] },
    });
  }
}

/** `typed` holds the flags that the user gave, which prevail over the job file. */
export async function runSkyrmion(
  path: string | undefined,
  flags: SkyrmionFlags,
  typed: object,
): Promise<void> {
  checkOutputs(flags);
  checkComponents(flags.components);
  checkFile(flags.texturePlot, '--texture-plot', '.svg');
  checkFile(flags.bandsPlot, '--bands-plot', '.svg');
  checkFile(flags.curvaturePlot, '--curvature-plot', '.svg');
  checkFile(flags.saveModel, '--save-model', '.hall');
  const job = await jobOf(path, flags);
  const directory = path === undefined ? '.' : dirname(path);
  const runner = threadedRunner(machineOf(modelMachine(flags)));
  const found = await exchangeOf(job, directory, runner);
  const exchange = { ...found, model: { ...found.model, name: job.name ?? found.model.name } };
  const texture = await readTexture(exchange, job.cell, job.texture, { directory });
  if (flags.texturePlot && leads(flags.role!))
    await writePlot(
      flags.texturePlot,
      texturePlot(texture, { title: exchange.model.name, emergentField: true }),
      { settings: await textureSettings(exchange, texture), notes: texture.notes },
    );

  const settings: TopologicalHallOptions = optionsFor(TOPOLOGICAL_HALL_OPTIONS, { ...job, ...typed });
  const options = { ...settings, ...defaultLevels(job, exchange, settings, flags.plot) };
  await runSums(
    flags,
    (sum) => sum((control) => topologicalHall(exchange, texture, { ...options, ...control })),
    async (result) => {
      const shown = skyrmionScan(result);
      await deliver(
        {
          document: result,
          table: () => scanTable(shown, flags.components),
          csv: () => scanCsv(shown),
          plot: () => scanPlot(shown, flags.components),
        },
        flags,
      );
      await writeExtras(exchange, texture, result, flags);
    },
  );
}
