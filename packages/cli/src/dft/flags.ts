// The flags that the commands of hall dft share.
import type { Command } from 'commander';
import { withMachineFlags, withOutputFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withLongRunFlags } from '../long-runs/flags.js';
import { SchemaFlag } from '../schema-flags.js';
import {
  PSEUDO_DIR,
  STRUCTURE_ARGUMENT,
  type StructureFlags,
  withStructureDftFlags,
} from './structure-flags.js';

export function withSystem(command: Command, usualCell: StructureFlags['cell']): Command {
  command
    .argument('[crystal]', `${STRUCTURE_ARGUMENT} (default: two-atom bcc Fe)`)
    .optionsGroup('Crystal:')
    .option('--pseudo-dir <folder>', PSEUDO_DIR)
    .addOption(
      new SchemaFlag(
        '--radius <Å|Rbohr|LABEL=R,…>',
        'of the spheres that define the moments (default: 1.15 Å, or what fits)',
        'sphereRadius',
      ).argParser(parse.radii),
    )
    .option('--no-symmetry', "as pw.x's nosym: take the k-points as they are given, and symmetrise nothing")
    .option('--distinct-labels', 'as pw.x: atoms with different labels are never equivalent');
  return withStructureDftFlags(command, usualCell);
}

export const withTargets = (command: Command): Command =>
  command
    .optionsGroup('Constraint:')
    .option('--constrain <file>', 'targets as JSON: { "moments": [[x, y, z] or null, …] } in μB');

export const withState = (command: Command): Command =>
  withOutputFlags(
    withMachineFlags(command).option(
      '--state <file>',
      'a .state file to start from if it exists, and to keep up to date',
    ),
  );

export const withRunFolder = (command: Command): Command =>
  withOutputFlags(withMachineFlags(withLongRunFlags(command, 'one that is removed at the end')));
