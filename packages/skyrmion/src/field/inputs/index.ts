// The DFT runs with random spins that the fit of the exchange field needs.
import { InputError, type Note, type Source, type Vec3 } from '@hall/core';
import {
  checkNames,
  elementOf,
  meshSize,
  parsePwInput,
  type PwCrystal,
  pwCrystal,
  quoted,
  readLines,
} from '@hall/core/internal';
import { checkChoice, isCounts } from '../checks.js';
import { supercellForFit } from '../supercell.js';
import {
  INDEX_FILE,
  INDEX_SCHEMA,
  NONMAGNETIC_FOLDER,
  ppInputs,
  RUN_SCRIPT,
  type SpinRunIndex,
} from './layout.js';
import { MAX_SPECIES, pwText, type RunPlan } from './pw-text.js';
import { randomSpins } from './random-spins.js';
import { readTemplate } from './template.js';

export interface RandomSpinOptions {
  /** The labels or elements of the atoms that carry local spins. */
  readonly species: readonly string[];
  /** The number of magnetic runs. */
  readonly count: number;
  /** Copies of the cell along each lattice vector. By default enough for neighbouring spins to differ. */
  readonly supercell?: Vec3;
  /** 1 by default. */
  readonly seed?: number;
  /** The first run's spins lie within so many degrees of an axis, 30 by default, and the last run's anywhere. */
  readonly cone?: number;
  /** 2 for a sheet; 3 by default. */
  readonly dimensions?: 2 | 3;
  /** Where a relative `pseudo_dir` starts, as seen from a run's folder; `../..` by default. */
  readonly inputFolder?: string;
}

export interface RandomSpinInputs extends Omit<SpinRunIndex, 'schema'> {
  /** The text of each file, by its relative path. */
  readonly files: Readonly<Record<string, string>>;
  readonly notes: readonly Note[];
}

const MAX_RUNS = 9999;

function settingsOf(options: RandomSpinOptions): Required<Omit<RandomSpinOptions, 'supercell'>> {
  checkNames(options, ['species', 'count', 'supercell', 'seed', 'cone', 'dimensions', 'inputFolder']);
  const { species, count, supercell = [1, 1, 1], seed = 1, cone = 30 } = options;
  const { dimensions = 3, inputFolder = '../..' } = options;
  checkChoice('dimensions', dimensions, [2, 3]);
  const insist = (holds: boolean, name: keyof RandomSpinOptions, wanted: string) => {
    if (!holds) throw new InputError(`${name} cannot be ${quoted(String(options[name]))}`, `Give ${wanted}.`);
  };
  insist(Array.isArray(species) && species.length > 0, 'species', 'a list of labels or elements');
  insist(Number.isInteger(count) && count >= 1 && count <= MAX_RUNS, 'count', `1 to ${MAX_RUNS} runs`);
  insist(isCounts(supercell, 1) && meshSize(supercell) <= 1000, 'supercell', 'three small whole numbers');
  insist(dimensions === 3 || supercell[2] === 1, 'supercell', 'one cell across a sheet');
  insist(seed === seed >>> 0, 'seed', 'a whole number from 0 to 2³² − 1');
  insist(cone > 0 && cone <= 180, 'cone', 'more than 0 and at most 180 degrees');
  insist(!/\p{Cc}/u.test(inputFolder), 'inputFolder', 'a path without control characters');
  return { species, count, seed, cone, dimensions, inputFolder };
}

function magneticSpecies(crystal: PwCrystal, names: readonly string[], file?: string): number[] {
  const used = [...new Set(crystal.atoms.map(({ species }) => species))];
  const labelOf = (index: number) => crystal.species[index].label;
  return names.flatMap((name) => {
    const found = used.filter((index) =>
      [labelOf(index), elementOf(labelOf(index))].some((text) => text?.toLowerCase() === name.toLowerCase()),
    );
    if (found.length > 0) return found;
    throw new InputError(`no atom is ${quoted(name)}`, `Choose from ${used.map(labelOf).join(', ')}.`, {
      file,
    });
  });
}

/** Inputs of pw.x and pp.x for the nonmagnetic cell and for runs with random spins, and a script to run them. */
export async function randomSpinInputs(
  pwInput: Source,
  options: RandomSpinOptions,
): Promise<RandomSpinInputs> {
  const { species, count, seed, cone, dimensions, inputFolder } = settingsOf(options);
  const input = parsePwInput(await readLines(pwInput));
  const primitive = pwCrystal(input);
  const magnetic = magneticSpecies(primitive, species, input.file);
  const sites = primitive.atoms
    .filter((atom) => magnetic.includes(atom.species))
    .map(({ position }) => position);
  const crystal = { lattice: primitive.lattice, dimensions, sites };
  const others = primitive.species.length - new Set(magnetic).size;
  const { supercell = supercellForFit(crystal, MAX_SPECIES - others) } = options;
  const template = readTemplate(input, primitive, supercell);

  const files: Record<string, string> = { 'run.sh': RUN_SCRIPT };
  function addRun(folder: string, plan: RunPlan): void {
    files[`${folder}/pw.in`] = pwText(template, plan);
    for (const [name, text] of ppInputs(plan.spins.length > 0)) files[`${folder}/${name}`] = text;
  }
  addRun(NONMAGNETIC_FOLDER, { supercell: [1, 1, 1], magnetic: [], spins: [], inputFolder });
  const runs = randomSpins(count, sites.length * meshSize(supercell), cone, seed).map((spins, index) => {
    const folder = `run-${String(index + 1).padStart(3, '0')}`;
    addRun(folder, { supercell, magnetic, spins, inputFolder });
    return { folder, spins };
  });
  const index = { crystal, supercell, runs };
  files[INDEX_FILE] = `${JSON.stringify({ schema: INDEX_SCHEMA, ...index })}\n`;
  return { ...index, files, notes: template.notes };
}
