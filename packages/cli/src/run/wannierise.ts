import { blochStates } from '@hall/cdft';
import { espressoFolder, pointFolder, readEspressoOrbitals } from '@hall/cdft/node';
import { given, InputError, printable, type Vec3 } from '@hall/core';
import { availableMemory, fileSource } from '@hall/core/node';
import { bandsPlot } from '@hall/plot';
import { AXES } from '@hall/plot/series';
import { hasPoints, keyOf, removePoints } from '@hall/runs/node';
import {
  bandPath,
  bands,
  type FileOptions,
  type Wannierised,
  wannieriseStates,
  type WannierOptions,
} from '@hall/wannier';
import { wannieriseSeed, writeModel } from '@hall/wannier/node';
import { extname, resolve } from 'node:path';
import { runnerOf } from '../dft/runner.js';
import { tabulated } from '../dft/tables.js';
import { Failure, stoppable } from '../failure.js';
import { checkFile, checkOutputs, deliver } from '../output/deliver.js';
import { type StatusLog, withStatusLog } from '../output/status-log.js';
import { refuseFlags } from '../refuse-flags.js';
import { type ChainFlags, partStatus, type StagePart, type WannierFlags, wannierOptions } from './chain.js';
import { wannierLines, wannierSettings } from './summary.js';

const SPIN_FLAGS = ['spinOrder', 'spinDegeneracy', 'spinAxis', 'trust'] as const;

interface Flags extends ChainFlags, WannierFlags, Pick<FileOptions, (typeof SPIN_FLAGS)[number]> {
  readonly fermi?: number;
  readonly gauge?: string;
  readonly spin?: 'up' | 'down';
  readonly output?: string;
}

async function functionsOf(
  path: string,
  flags: Flags,
  log: StatusLog,
  signal: AbortSignal,
  points: string,
): Promise<Wannierised> {
  const { fermi, gauge, spin } = flags;
  let part: StagePart;
  const options: WannierOptions = {
    ...wannierOptions(flags),
    backend: runnerOf(flags).backend,
    signal,
    onStage(stage) {
      log.stage(stage[0].toUpperCase() + stage.slice(1));
      log.status(partStatus((part = stage)));
    },
    onProgress: (progress) => log.status(partStatus(part, progress)),
  };
  if (!espressoFolder(path) && extname(path) !== '.save') {
    refuseFlags(
      flags,
      ['gauge', 'spin', 'projections', 'exclude', 'sphere'],
      'with .amn and .mmn files: it needs the states of a folder PREFIX.save',
    );
    return wannieriseSeed(path, { ...options, ...given(flags, SPIN_FLAGS), fermiEnergy: fermi });
  }
  refuseFlags(flags, [...SPIN_FLAGS], 'with a folder PREFIX.save, whose states have their spin');
  const states = blochStates(await readEspressoOrbitals(path), { spin });
  const level = fermi !== undefined && {
    fermiEnergy: fermi,
    notes: states.notes.filter(({ code }) => code !== 'fermi-level-of-mesh'),
  };
  return wannieriseStates(
    { ...states, ...level },
    {
      ...options,
      memoryLimit: availableMemory(),
      keep: pointFolder(points),
      gauge: gauge === undefined ? undefined : fileSource(gauge),
    },
  );
}

/** The finished k-points of a save folder lie in the present one until the work is done. */
async function keptFunctionsOf(path: string, flags: Flags): Promise<Wannierised> {
  const points = `hall-wannierise-${keyOf([resolve(path), flags.spin]).slice(0, 12)}.points`;
  try {
    const functions = await stoppable((signal) =>
      withStatusLog(flags, (log) => functionsOf(path, flags, log, signal, points)),
    );
    await removePoints(points);
    return functions;
  } catch (error) {
    if (error instanceof Failure && hasPoints(points))
      throw new Failure(
        `${error.message} The finished k-points are saved in ${points}, and the same command goes on from there.`,
      );
    await removePoints(points);
    throw error;
  }
}

export async function runWannierise(path: string, flags: Flags): Promise<void> {
  const { output } = flags;
  checkOutputs(flags);
  checkFile(output, '--output', '.hall');
  const { report, model } = await keptFunctionsOf(path, flags);
  if (!model && (output ?? flags.plot))
    throw new InputError(
      'there is no .eig file, and so no model',
      'Put it beside the other files, or leave out --output and --plot.',
      { file: path },
    );
  if (output) await writeModel(output, model!, { overwrite: true });
  const heading = [
    printable(report.name ?? path),
    wannierLines(report),
    ...(output ? [`Wrote ${printable(output)}`] : []),
  ].join('\n');
  await deliver(
    {
      document: { ...report, settings: wannierSettings(report), notes: model?.notes ?? report.notes },
      ...tabulated<Vec3>(
        heading,
        [
          { name: 'function', of: (_, n) => n + 1 },
          ...AXES.map((axis, c) => ({ name: axis, unit: 'Å', shown: 6, of: (centre: Vec3) => centre[c] })),
          { name: 'spread', unit: 'Å²', shown: 6, of: (_, n) => report.spreads.value[n] },
        ],
        report.centres.value,
      ),
      plot() {
        const line = bandPath(model!);
        return bandsPlot({
          title: report.name,
          path: line,
          sets: [{ name: 'bands', energies: bands(model!, line.kPoints).value }],
          fermi: model!.fermiEnergy,
        });
      },
    },
    flags,
  );
}
