// The flags that the commands of hall dft share.
import { BOHR, type Vec3 } from '@hall/core';
import { type Command, InvalidArgumentError } from 'commander';
import { withMachineFlags, withOutputFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withLongRunFlags } from '../long-runs/flags.js';
import { atomList } from '../number-lists.js';
import {
  PSEUDO_DIR,
  STRUCTURE_ARGUMENT,
  type StructureFlags,
  withStructureDftFlags,
} from './structure-flags.js';

/** In Å, unless it ends in bohr. */
function length(text: string): number {
  const [, value, unit = ''] = /^(.*?)\s*(bohr|ang|angstrom|Å)?\s*$/is.exec(text)!;
  return parse.number(value) * (unit.toLowerCase() === 'bohr' ? BOHR : 1);
}

export function radii(text: string): number | Record<string, number> {
  if (!text.includes('=')) return length(text);
  return Object.fromEntries(
    text.split(',').map((part) => {
      const [label, value, extra] = part.split('=');
      if (value === undefined || extra !== undefined)
        throw new InvalidArgumentError('Give one radius, or a list such as Cr=1.2,I=2.4bohr.');
      return [label.trim(), length(value)];
    }),
  );
}

export function supercell(text: string): Vec3 {
  const counts = parse.mesh(text);
  return typeof counts === 'number' ? [counts, counts, counts] : counts;
}

export const sizes = (text: string): (number | null)[] =>
  text
    .split(',')
    .flatMap((part): (number | null)[] =>
      part.trim().toLowerCase() === 'free' ? [null] : parse.levels(part),
    );

export function withSystem(command: Command, usualCell: StructureFlags['cell']): Command {
  command
    .argument('[crystal]', `${STRUCTURE_ARGUMENT} (default: two-atom bcc Fe)`)
    .optionsGroup('Crystal:')
    .option('--pseudo-dir <folder>', PSEUDO_DIR)
    .option(
      '--radius <Å|Rbohr|LABEL=R,…>',
      'of the spheres that define the moments (default: 1.15 Å, or what fits)',
      radii,
    )
    .option('--no-symmetry', "as pw.x's nosym: take the k-points as they are given, and symmetrise nothing")
    .option(
      '--no-idealize',
      'take the cell, the atoms and the starting moments as typed, even where they miss a symmetry by rounding',
    )
    .option('--distinct-labels', 'as pw.x: atoms with different labels are never equivalent')
    .option(
      '--partial-spin-orbit',
      'let heavy elements with scalar-relativistic pseudopotentials go without spin-orbit coupling',
    );
  return withStructureDftFlags(command, usualCell);
}

export const withTargets = (command: Command): Command =>
  command
    .optionsGroup('Constraint:')
    .option('--constrain <file>', 'targets as JSON: { "moments": [[x, y, z] or null, …] } in μB');

export const withMagnets = (command: Command): Command =>
  command
    .optionsGroup('Constraint:')
    .option(
      '--atoms <list>',
      'the magnetic atoms, as in 1-4,7 (default: those that start with a moment)',
      atomList,
    );

export const withSize = (command: Command): Command =>
  withMagnets(command).option('--size <μB>', 'of their moments (default: free)', parse.number);

export function withSamples(command: Command, cone: number): Command {
  return withSize(withTargets(command))
    .optionsGroup('Samples:')
    .option('--count <N>', '(default: 8)', parse.wholeNumber)
    .option('--cone <degrees>', `the largest tilt of a moment (default: ${cone})`, parse.number)
    .option('--seed <N>', '(default: 1)', parse.wholeNumber);
}

export const withState = (command: Command): Command =>
  withOutputFlags(
    withMachineFlags(command).option(
      '--state <file>',
      'a .state file to start from if it exists, and to keep up to date',
    ),
  );

export const withRunFolder = (command: Command): Command =>
  withOutputFlags(withMachineFlags(withLongRunFlags(command, 'one that is removed at the end')));
