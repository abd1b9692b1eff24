// From the file and the flags to force constants.
import { given, InputError, type Quantity, type Vec3 } from '@hall/core';
import { readJson, unpackedName } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import {
  buildPhononModel,
  type Nac,
  type PhononModel,
  type ScphOptions,
  selfConsistentPhonons,
  type SelfConsistentPhonons,
  type SpringModel,
} from '@hall/phonon';
import {
  bundledPhononModel,
  readAnharmonicModel,
  readPhononModel,
  type ReadPhononOptions,
} from '@hall/phonon/node';
import type { ZoneRunner } from '@hall/zone';
import { threadedRunner } from '@hall/zone/node';
import { basename } from 'node:path';
import type { MachineFlags } from '../common-flags.js';
import type { OutputFlags } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import { refuseFlags } from '../refuse-flags.js';

export interface CrystalFlags
  extends
    OutputFlags,
    MachineFlags,
    Pick<ReadPhononOptions, 'masses' | 'sumRule' | 'sheet'>,
    Pick<ScphOptions, 'selfEnergy' | 'meshTolerance' | 'mixing' | 'maxIterations'> {
  readonly born?: string | false;
  readonly nac?: Nac;
  readonly scph?: boolean;
  readonly scphMesh?: number | Vec3;
  readonly dfc2?: string;
  readonly temperature?: number[];
}

const ITERATION = ['selfEnergy', 'meshTolerance', 'mixing', 'maxIterations'] as const;
const READING = ['born', 'masses', 'sumRule', 'sheet'] as const;

/** What a document records of its model. */
export interface ModelSettings {
  readonly model?: string;
  readonly masses: Quantity<number[]>;
  readonly sumRule?: PhononModel['sumRule'];
  readonly selfConsistentAt?: Quantity<number>;
}

export function modelSettings({ name, atoms, sumRule, temperature }: PhononModel): ModelSettings {
  const masses = [...new Set(atoms.map(({ mass }) => mass))];
  return {
    model: name,
    masses: { unit: 'u', value: masses },
    sumRule,
    selfConsistentAt: temperature === undefined ? undefined : { unit: 'K', value: temperature },
  };
}

export const backendOf = ({ backend }: CrystalFlags): ZoneRunner['backend'] =>
  threadedRunner({ backend, threads: 1 }).backend;

export async function renormalise(
  path: string | undefined,
  flags: CrystalFlags,
  options: Pick<ScphOptions, 'mesh' | 'tolerance'>,
): Promise<{ harmonic: PhononModel; result: SelfConsistentPhonons }> {
  if (path === undefined)
    throw new InputError(
      'the bundled NaCl has no quartic force constants',
      'Name the XML file of an ALAMODE fit with NORDER = 3.',
    );
  const model = await readAnharmonicModel(path, given(flags, ['born', 'masses']));
  const result = await withProgress(flags, (onProgress) =>
    selfConsistentPhonons(model, {
      ...given(flags, [...ITERATION, 'nac']),
      ...options,
      temperature: flags.temperature ?? 300,
      backend: backendOf(flags),
      onProgress,
    }),
  );
  return { harmonic: model.harmonic, result };
}

async function springModel(file: string): Promise<PhononModel> {
  const springs = (await readJson(fileSource(file))).value as SpringModel;
  try {
    return { name: basename(file).slice(0, -'.json'.length), ...buildPhononModel(springs) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problem, error.remedy, { file }) : error;
  }
}

/** One harmonic model, or a self-consistent one for each temperature. */
export async function loadModels(path: string | undefined, flags: CrystalFlags): Promise<PhononModel[]> {
  if (flags.scph) {
    refuseFlags(flags, ['sumRule', 'sheet'], 'with --scph');
    return (await renormalise(path, flags, { mesh: flags.scphMesh })).result.models;
  }
  refuseFlags(flags, [...ITERATION, 'scphMesh'], 'without --scph');
  if (path === undefined) {
    refuseFlags(flags, ['born', 'sheet', 'dfc2'], 'without a file');
    return [
      { ...(await bundledPhononModel('NaCl', given(flags, ['masses', 'sumRule']))), name: 'NaCl (bundled)' },
    ];
  }
  if (/\.json$/i.test(path)) {
    refuseFlags(flags, [...READING, 'dfc2'], 'for a spring model');
    return [await springModel(path)];
  }
  const options = { ...given(flags, READING), correction: flags.dfc2 };
  if (!flags.dfc2 && !/dfc2$/i.test(unpackedName(path))) return [await readPhononModel(path, options)];
  const models = [];
  for (const temperature of flags.temperature ?? [300])
    models.push(await readPhononModel(path, { ...options, temperature }));
  return models;
}

export async function loadModel(path: string | undefined, flags: CrystalFlags): Promise<PhononModel> {
  const [model] = await loadModels(path, flags);
  if (model.temperature === undefined) refuseFlags(flags, ['temperature'], 'without --scph or --dfc2');
  return model;
}
