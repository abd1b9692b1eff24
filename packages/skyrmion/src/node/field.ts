// The fit of the exchange field from files and folders.
import { checkNames, InputError, type Source } from '@hall/core';
import { readLines, storedNames } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fitExchangeField } from '../field/fit/index.js';
import type { ExchangeFit, FitOptions } from '../field/fit/options.js';
import {
  componentsOf,
  INDEX_FILE,
  INDEX_SCHEMA,
  NONMAGNETIC_FOLDER,
  POTENTIAL,
  type SpinRunIndex,
} from '../field/inputs/layout.js';
import type { SpinRun } from '../field/types.js';
import type { MagneticCrystal } from '../types.js';

export interface FitFiles {
  readonly crystal: MagneticCrystal;
  /** For each run its files, or a folder with files named as `randomSpinInputs` names them. */
  readonly runs: readonly (string | SpinRun<string>)[];
  /** The potential of the nonmagnetic primitive cell, or the folder of that run. */
  readonly nonmagnetic?: string;
  /** Those of one primitive cell. By default those in the `pw.out` of the nonmagnetic run's folder, if it has one. */
  readonly valenceElectrons?: number;
}

const ENDINGS = ['.cube', '.xsf'].flatMap(storedNames);

function gridIn(folder: string, name: string): string {
  const path = ENDINGS.map((ending) => join(folder, name + ending)).find(existsSync);
  if (path) return path;
  throw new InputError(`there is no ${name}.cube or ${name}.xsf`, 'Finish this run, or leave it out.', {
    file: folder,
  });
}

function filesIn(folder: string, withPotential: boolean): SpinRun<string> {
  return {
    magnetization: componentsOf('magnetization').map((name) => gridIn(folder, name)),
    field: componentsOf('field').map((name) => gridIn(folder, name)),
    potential: withPotential ? gridIn(folder, POTENTIAL) : undefined,
  };
}

function parseIndex(text: string): SpinRunIndex | undefined {
  try {
    const index = JSON.parse(text) as SpinRunIndex;
    const isWhole = index.crystal && index.runs.every(({ folder }) => typeof folder === 'string');
    return isWhole && index.schema === INDEX_SCHEMA ? index : undefined;
  } catch {
    return undefined;
  }
}

async function readIndex(folder: string): Promise<FitFiles> {
  const file = join(folder, INDEX_FILE);
  const index = parseIndex((await readLines(fileSource(file))).map(({ text }) => text).join('\n'));
  if (!index) {
    throw new InputError(
      `the file is damaged, or its format is not ${INDEX_SCHEMA}`,
      'Restore it, or use the version of hall that wrote it.',
      { file },
    );
  }
  const runs = index.runs.map((run) => join(folder, run.folder));
  return { crystal: index.crystal, runs, nonmagnetic: join(folder, NONMAGNETIC_FOLDER) };
}

/** The valence electrons in the output of pw.x. Refuses a run with augmented pseudopotentials. */
async function valenceIn(folder: string): Promise<number | undefined> {
  const file = join(folder, 'pw.out');
  if (!existsSync(file)) return undefined;
  const lines = await readLines(fileSource(file));
  const augmented = lines.find(({ text }) => /Pseudo is (Ultrasoft|Projector augmented)/i.test(text));
  if (augmented) {
    throw new InputError(
      'an ultrasoft or PAW potential keeps part of the exchange in its projectors, which the field on the grid lacks',
      'Make the runs with norm-conserving pseudopotentials.',
      augmented,
    );
  }
  return lines
    .flatMap(({ text }) => /number of electrons\s*=\s*([\d.]+)/.exec(text)?.[1] ?? [])
    .map(Number)[0];
}

function sourcesOf(run: SpinRun<string>): SpinRun<Source> {
  checkNames(run, ['magnetization', 'field', 'potential']);
  const { magnetization, field, potential } = run;
  const vector = (paths: readonly string[]) => (Array.isArray(paths) ? paths.map(fileSource) : []);
  return {
    magnetization: vector(magnetization),
    field: vector(field),
    potential: potential === undefined ? undefined : fileSource(potential),
  };
}

/** `fitExchangeField` on the folder that `hall skyrmion inputs` wrote, or on runs named one by one. */
export async function fitExchangeFieldFiles(
  files: string | FitFiles,
  options?: FitOptions,
): Promise<ExchangeFit> {
  const given = typeof files === 'string' ? await readIndex(files) : files;
  checkNames(given, ['crystal', 'runs', 'nonmagnetic', 'valenceElectrons']);
  const { crystal, nonmagnetic: path } = given;
  const isFolder = path !== undefined && existsSync(path) && statSync(path).isDirectory();
  const valence = isFolder ? await valenceIn(path) : undefined;
  const { valenceElectrons = valence } = given;
  const nonmagnetic = path === undefined ? undefined : fileSource(isFolder ? gridIn(path, POTENTIAL) : path);
  const runs = given.runs.map((run) =>
    sourcesOf(typeof run === 'string' ? filesIn(run, !!nonmagnetic) : run),
  );
  return fitExchangeField({ crystal, runs, nonmagnetic, valenceElectrons }, options);
}
