// The flags that the phonon commands share.
import type { Vec3 } from '@hall/core';
import {
  DYNAMICS_OPTIONS,
  FIELD_OPTIONS,
  type GapOpening,
  PHONON_FILE_OPTIONS,
  SCPH_OPTIONS,
} from '@hall/phonon';
import { type Command, Option } from 'commander';
import * as parse from '../flag-values.js';
import { addFlags } from '../schema-flags.js';

function masses(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const pairs = text.split(',').map((pair) => {
    const [name, mass, extra] = pair.split(/[=:]/);
    return mass === undefined || extra !== undefined
      ? parse.refuse('Give species and masses in u, as in O=17.999,Ti=49.945.')
      : [name.trim(), parse.number(mass)];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

/** Three numbers are always a vector, so a list of strengths cannot have commas. */
function fields(text: string, earlier: (number | Vec3)[] = []): (number | Vec3)[] {
  const values = parse.levels(text);
  if (!text.includes(',')) return [...earlier, ...values];
  if (values.length === 3) return [...earlier, [values[0], values[1], values[2]]];
  parse.refuse('Give B, the vector Bx,By,Bz, or FROM:TO:COUNT. For a list of fields, repeat --field.');
}

function direction(text: string): Vec3 {
  const axis = ['x', 'y', 'z'].indexOf(text.toLowerCase());
  if (axis >= 0) return [+(axis === 0), +(axis === 1), +(axis === 2)];
  const vector = /[,\s]/.test(text.trim()) ? parse.point(text) : undefined;
  return vector?.some(Boolean) ? vector : parse.refuse('Give x, y, z, or a direction such as 1,1,0.');
}

function gap(text: string): GapOpening {
  const [branch, fraction = 0.01, below = 100, extra] = text.split(',').map(parse.number);
  return extra === undefined ? { branch, fraction, below } : parse.refuse('Give BRANCH[,FRACTION[,BELOW]].');
}

export function crystalCommand(parent: Command, name: string, description: string): Command {
  const command = parent
    .command(name)
    .description(description)
    .argument('[file]', 'any file or the folder of a phonopy, q2r or ALAMODE run, or springs in a .json file')
    .optionsGroup('Crystal:')
    .option('--born <file>', 'the Born charges (default: BORN beside the file)')
    .option('--no-born', 'leave that file out');
  const help = 'in u, by element or label, as in O=17.999,Ti=49.945';
  addFlags(command, 'Crystal', PHONON_FILE_OPTIONS, {
    only: ['masses'],
    masses: { value: 'list', parse: masses, help },
  });
  return addFlags(command, 'Crystal', DYNAMICS_OPTIONS);
}

/** How harmonic force constants are read, and how they are renormalised. */
export function withForceConstants(command: Command): Command {
  const heading = "Self-consistent phonons, from ALAMODE's XML";
  addFlags(command, 'Crystal', PHONON_FILE_OPTIONS, { temperature: false })
    .optionsGroup(`${heading}:`)
    .option('--scph', 'renormalise with its quartic constants at each temperature')
    .addOption(
      new Option('--dfc2 <file>', "add the correction in ALAMODE's scph_dfc2 instead").conflicts('scph'),
    );
  return addFlags(command, heading, SCPH_OPTIONS, {
    temperature: false,
    tolerance: false,
    mesh: { flag: '--scph-mesh' },
  });
}

export function withField(command: Command, value: string, help: string): Command {
  return addFlags(command, 'Field', FIELD_OPTIONS, {
    field: { value, help, parse: fields },
    coupling: {
      value: 'file',
      conflicts: ['field', 'direction'],
      help: "instead, each atom's antisymmetric A in rad/s, as a JSON list",
    },
    gap: { value: 'BRANCH[,FRACTION[,BELOW]]', parse: gap },
  }).option('--direction <x|y|z|X,Y,Z>', 'Cartesian, of a field that is one number (default: z)', direction);
}
