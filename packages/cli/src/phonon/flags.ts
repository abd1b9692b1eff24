// The flags that the phonon commands share.
import type { Vec3 } from '@hall/core';
import type { GapOpening } from '@hall/phonon';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { point } from '../common-flags.js';
import * as parse from '../flag-values.js';

function refuse(remedy: string): never {
  throw new InvalidArgumentError(remedy);
}

function masses(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const pairs = text.split(',').map((pair) => {
    const [name, mass, extra] = pair.split(/[=:]/);
    return mass === undefined || extra !== undefined
      ? refuse('Give species and masses in u, as in O=17.999,Ti=49.945.')
      : [name.trim(), parse.number(mass)];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

/** Three numbers are always a vector, so a list of strengths cannot have commas. */
function fields(text: string, earlier: (number | Vec3)[] = []): (number | Vec3)[] {
  const values = parse.levels(text);
  if (!text.includes(',')) return [...earlier, ...values];
  if (values.length === 3) return [...earlier, [values[0], values[1], values[2]]];
  refuse('Give B, the vector Bx,By,Bz, or FROM:TO:COUNT. For a list of fields, repeat --field.');
}

function direction(text: string): Vec3 {
  const axis = ['x', 'y', 'z'].indexOf(text.toLowerCase());
  if (axis >= 0) return [+(axis === 0), +(axis === 1), +(axis === 2)];
  const vector = /[,\s]/.test(text.trim()) ? point(text) : undefined;
  return vector?.some(Boolean) ? vector : refuse('Give x, y, z, or a direction such as 1,1,0.');
}

function gap(text: string): GapOpening {
  const [branch, fraction = 0.01, below = 100, extra] = text.split(',').map(parse.number);
  return extra === undefined ? { branch, fraction, below } : refuse('Give BRANCH[,FRACTION[,BELOW]].');
}

export function crystalCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .argument('[file]', 'any file or the folder of a phonopy, q2r or ALAMODE run, or springs in a .json file')
    .optionsGroup('Crystal:')
    .option('--born <file>', 'the Born charges (default: BORN beside the file)')
    .option('--no-born', 'leave that file out')
    .option('--masses <list>', 'in u, by element or label, as in O=17.999,Ti=49.945', masses)
    .addOption(
      new Option('--nac <kind>', 'the LO-TO term (default: gonze)').choices(['wang', 'gonze', 'none']),
    );
}

export function withIteration(command: Command): Command {
  return command
    .addOption(new Option('--self-energy <kind>', '(default: full)').choices(['full', 'diagonal']))
    .option('--mesh-tolerance <X>', 'for the relative error of each frequency (default: 0.01)', parse.number)
    .option('--mixing <X>', 'the share of the new self-energy in a step (default: 0.3)', parse.number)
    .option('--max-iterations <N>', 'at each temperature (default: 200)', parse.wholeNumber);
}

/** How harmonic force constants are read, and how they are renormalised. */
export function withForceConstants(command: Command): Command {
  command
    .addOption(new Option('--sum-rule <kind>', '(default: crystal)').choices(['crystal', 'simple', 'none']))
    .option('--sheet', 'the cell holds one sheet in the xy plane, with vacuum')
    .optionsGroup("Self-consistent phonons, from ALAMODE's XML:")
    .option('--scph', 'renormalise with its quartic constants at each temperature')
    .addOption(
      new Option('--dfc2 <file>', "add the correction in ALAMODE's scph_dfc2 instead").conflicts('scph'),
    )
    .option('--scph-mesh <N|N,N,N>', '(default: refined to --mesh-tolerance)', parse.mesh);
  return withIteration(command);
}

export function withField(command: Command, values: string, description: string): Command {
  return command
    .optionsGroup('Field:')
    .option(`--field <${values}>`, description, fields)
    .option('--direction <x|y|z|X,Y,Z>', 'Cartesian, of a field that is one number (default: z)', direction)
    .addOption(
      new Option(
        '--coupling <file>',
        "instead, each atom's antisymmetric A in rad/s, as a JSON list",
      ).conflicts(['field', 'direction']),
    )
    .option(
      '--gap <BRANCH[,FRACTION[,BELOW]]>',
      'lift a branch by hand where it is soft (default: by 0.01, below 100 cm⁻¹)',
      gap,
    )
    .option('--eta <cm⁻¹>', 'the broadening of the curvature (default: 0.1)', parse.number);
}

export function withPath(command: Command): Command {
  return command
    .optionsGroup('Path:')
    .option(
      '--path <points>',
      'as in "G 0 0 0, X 1/2 0 1/2 | L 1/2 1/2 1/2, G 0 0 0" (default: the standard one)',
      parse.path,
    )
    .option('--points <N>', 'on the whole path (default: 301)', parse.wholeNumber)
    .addOption(
      new Option('--q <q1,q2,q3>', 'one point in reduced coordinates instead of a path; may be repeated')
        .argParser(parse.kPoints)
        .conflicts(['path', 'points', 'plot']),
    )
    .option('--window <FROM:TO>', 'the frequencies that the plot shows, in cm⁻¹', parse.window);
}
