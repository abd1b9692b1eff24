import { Option, type Command } from 'commander';
import * as parse from './flag-values.js';

/** What the files of a seed may leave open about spin. */
export const withSpinFlags = (command: Command): Command =>
  command
    .addOption(
      new Option(
        '--spin-order <order>',
        'the order of spins in the basis (default: found from the Hamiltonian)',
      ).choices(['interleaved', 'blocked', 'none']),
    )
    .option(
      '--spin-degeneracy <g>',
      'electrons per state, 1 or 2 (default: found from the Hamiltonian and the files)',
      parse.wholeNumber,
    )
    .option(
      '--spin-axis <x,y,z>',
      "along which the files quantise spin, as VASP's SAXIS (default: found from the Hamiltonian and the files)",
      (text) =>
        text
          .trim()
          .split(/[,\s]+/)
          .map((word) => parse.number(word)),
    )
    .option('--trust <spin,orbital>', 'keep an S or L that would be left out as doubtful', parse.names);

export function withModelFlags(command: Command): Command {
  command
    .argument(
      '[model]',
      "a Wannier90 seed name or any one of its files, WannierTools' input or folder, or a .hall or .json file (default: the bundled Pt)",
    )
    .optionsGroup('Model:')
    .addOption(new Option('--example <name>', 'use a bundled model').choices(['Pt', 'Cu', 'Fe']))
    .option('--metal <name>', 'use a transition metal of the package @hall/metals, such as W or Fe-F')
    .option(
      '--checkpoint',
      'read .chk, .eig, .mmn and .spn (default: if they fit the text files and offer more)',
    )
    .option('--no-checkpoint', 'read _tb.dat or _hr.dat, and not the checkpoint beside it')
    .addOption(
      new Option(
        '--position-formula <name>',
        "for the .mmn file: postw90's two, or one free of the origin (default: midpoint, unless the .win file sets transl_inv)",
      ).choices(['plain', 'transl-inv', 'midpoint']),
    );
  return withSpinFlags(command)
    .option('--projections <line>', 'in place of those of the .win file; may be repeated', parse.lines)
    .option('--spin-matrices <file>', 'S in units of ħ, in the layout of _r.dat')
    .option('--orbital-matrices <file>', 'L in units of ħ, in the layout of _r.dat')
    .option('--symmetrize', 'average the operators over the group that the model nearly has')
    .addOption(new Option('--symmetrise').hideHelp().implies({ symmetrize: true }))
    .option('--magmom <values>', 'symmetrise with the group of these moments instead, as in "0 0 2.2"')
    .option(
      '--symmetrize-threshold <X>',
      'the relative violation taken as noise (default: 0.08)',
      parse.number,
    )
    .option('--symmetrize-tolerance <Å>', 'for the positions of the atoms (default: 0.005)', parse.number);
}
