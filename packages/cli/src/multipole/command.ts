import { Option, type Command } from 'commander';
import { csvOption, jsonOption, point, selectOption } from '../common-flags.js';
import { withCutoffFlag, withPseudoFlag } from '../dft/structure-flags.js';
import * as parse from '../flag-values.js';
import { withStructureFlags } from '../symmetry/command.js';

export function multipoleCommand(program: Command): void {
  const command = withStructureFlags(program.command('multipole'))
    .description("the multipoles of a magnetic structure, or a bare crystal's candidate orders")
    .option(
      '--magnetic <list>',
      'the elements with moments (default: those that have them, or the likeliest)',
      parse.names,
    )
    .optionsGroup('A magnetic structure:')
    .option(
      '--centre <x,y,z>',
      'also give the multipoles of the real cluster around this reduced point',
      point,
    )
    .option('--radius <Å>', 'of that cluster (default: the nearest shell)', parse.number)
    .option('--rank <L>', 'its highest (default: 4)', parse.wholeNumber)
    .optionsGroup('Candidates and basis:')
    .option('--candidates', 'list them even though the structure has moments')
    .addOption(new Option('--basis', 'give the orthonormal basis instead').conflicts('candidates'))
    .option(
      '--k <k1,k2,k3>',
      "the propagation vector, reduced for the file's cell, as in 1/3,1/3,0 (default: 0)",
      point,
    )
    .option('--no-toroidal', 'use the magnetic multipoles alone')
    .option('--smallest-cell', "use the smallest magnetic cell, even if k repeats with the file's")
    .option(
      '--moment <μB>',
      "the largest moment of a candidate (default: the structure's, or 3)",
      parse.number,
    )
    .addOption(selectOption())
    .optionsGroup('Exported inputs of pw.x:')
    .option('--pseudo-dir <folder>', 'take their pseudopotentials and their cutoff from this table');
  withCutoffFlag(withPseudoFlag(command))
    .optionsGroup('Output:')
    .option('--export <folder>', 'write each candidate into a new folder')
    .option('--format <list>', 'any of mcif,poscar,pw,targets (default: all)', parse.names)
    .addOption(jsonOption())
    .addOption(csvOption())
    .option('--plot <file>', 'draw the moments in an .svg file')
    .action(async (path, flags) => (await import('./run.js')).runMultipole(path, flags));
}
