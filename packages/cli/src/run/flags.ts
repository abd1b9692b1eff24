// The flags of the commands that make Wannier functions.
import type { EnergyWindow } from '@hall/wannier';
import { type Command, Option } from 'commander';
import { parse as parsePath } from 'node:path';
import { point, selectOption } from '../common-flags.js';
import { radii } from '../dft/flags.js';
import { PSEUDO_DIR, STRUCTURE_ARGUMENT, withStructureDftFlags } from '../dft/structure-flags.js';
import * as parse from '../flag-values.js';
import { type LongRunFlags, withLongRunFlags } from '../long-runs/flags.js';

const window = (text: string): EnergyWindow => (text.includes(':') ? parse.window(text) : parse.number(text));

/** `ownsStates` if the command also computes them. */
export function withWannierFlags(command: Command, ownsStates: boolean): Command {
  command.optionsGroup('Wannier functions:');
  if (ownsStates) {
    command
      .option('--wannier-mesh <N|N,N,N>', 'the ab initio mesh (default: steps of 0.4/Å at most)', parse.mesh)
      .option('--bands <N>', 'to compute, with both spins (default: twice the functions)', parse.wholeNumber);
  }
  return command
    .option('--projections <line>', 'as in "Fe: s;p;d"; may be repeated (default: by element)', parse.lines)
    .option(
      '--exclude <N>',
      'the lowest bands to leave out (default: those of closed shells)',
      parse.wholeNumber,
    )
    .option(
      '--frozen <TOP|BOTTOM:TOP|none>',
      'that window, in eV from the Fermi level (default: up to 5)',
      (text) => (text === 'none' ? false : window(text)),
    )
    .option('--outer <TOP|BOTTOM:TOP>', 'likewise (default: up to the highest band)', window)
    .option(
      '--localise <steps>',
      'of maximal localisation (default: 0, which keeps the symmetry)',
      parse.wholeNumber,
    )
    .option(
      '--sphere <Å|Rbohr|LABEL=R,…>',
      'the radius for L (default: just under half the shortest bond)',
      radii,
    )
    .addOption(
      new Option(
        '--position-formula <name>',
        "postw90's two, or one free of the origin (default: midpoint)",
      ).choices(['plain', 'transl-inv', 'midpoint']),
    );
}

const withCrystal = (command: Command): Command =>
  command
    .argument('<crystal>', STRUCTURE_ARGUMENT)
    .optionsGroup('Crystal:')
    .option('--pseudo-dir <folder>', PSEUDO_DIR)
    .option('--no-idealize', 'keep a structure that misses a symmetry by rounding as it is typed');

export const withChainFlags = (command: Command): Command =>
  withStructureDftFlags(withCrystal(command), 'given', false);

export const withSpinOrbitChainFlags = (command: Command): Command =>
  withStructureDftFlags(
    withCrystal(command).option(
      '--partial-spin-orbit',
      'let heavy elements with scalar-relativistic pseudopotentials go without spin-orbit coupling',
    ),
    'primitive',
  );

export const folderOf = (path: string, { runDir }: LongRunFlags): string =>
  runDir ?? `${parsePath(path).name}.run`;

export const withChainFolder = (command: Command): Command => withLongRunFlags(command, 'INPUT.run, here');

export const withOrderFlags = (command: Command): Command =>
  command
    .optionsGroup('Candidate orders:')
    .option(
      '--magnetic <list>',
      'the elements with moments (default: those that start with one, or the likeliest)',
      parse.names,
    )
    .option('--k <k1,k2,k3>', "the propagation vector, reduced for the file's cell (default: 0)", point)
    .option('--moment <μB>', 'the size that they start with (default: 3)', parse.number)
    .addOption(selectOption());
