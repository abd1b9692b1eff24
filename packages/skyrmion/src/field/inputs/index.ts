// The DFT runs with random spins that the fit of the exchange field needs.
import { elementOf, InputError, type Note, type Source, type Vec3 } from '@hall/core';
import { parsePwInput, type PwCrystal, pwCrystal, quoted, readLines } from '@hall/core/formats';
import { meshSize } from '@hall/core/math';
import { COUNTS, option, parseOptions } from '@hall/core/options';
import { z } from 'zod';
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

export const RANDOM_SPIN_OPTIONS = z.strictObject({
  species: option.names('the labels or elements with local spins, as in Gd').nonoptional(),
  count: option.integer('the number of magnetic runs', { max: 9999 }).nonoptional(),
  supercell: option.of<Vec3>(
    'copies of the cell in each run (default: enough for neighbouring spins to differ)',
    'three small whole numbers',
    COUNTS.refine((counts) => meshSize(counts) <= 1000),
  ),
  seed: option.integer('the seed of the spins', { min: 0, below: 2 ** 32 }).default(1),
  cone: option
    .number("the spread of the first run's spins; it widens to 180 in the last", {
      above: 0,
      max: 180,
      unit: 'degrees',
    })
    .default(30),
  dimensions: option.of<2 | 3>('2 for a sheet', '2 or 3', z.literal([2, 3])).default(3),
  inputFolder: option
    .of<string>(
      "where a relative pseudo_dir starts, as seen from a run's folder",
      'a path without control characters',
      z.string().regex(/^\P{Cc}*$/u),
    )
    .default('../..'),
});

export type RandomSpinOptions = z.input<typeof RANDOM_SPIN_OPTIONS>;

export interface RandomSpinInputs extends Omit<SpinRunIndex, 'schema'> {
  /** The text of each file, by its relative path. */
  readonly files: Readonly<Record<string, string>>;
  readonly notes: readonly Note[];
}

function settingsOf(options: RandomSpinOptions): Required<Omit<RandomSpinOptions, 'supercell'>> {
  const { supercell, ...settings } = parseOptions(RANDOM_SPIN_OPTIONS, options);
  if (settings.dimensions === 3 || (supercell?.[2] ?? 1) === 1) return settings;
  throw new InputError(
    'the supercell repeats across the sheet',
    'Give one cell across a sheet, as in 2,2,1.',
  );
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
