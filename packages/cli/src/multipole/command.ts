import { DFT_PLAN_OPTIONS } from '@hall/cdft';
import { CANDIDATE_OPTIONS, CLUSTER_OPTIONS } from '@hall/multipole';
import { type Command, Option } from 'commander';
import { csvOption, jsonOption, SELECT } from '../common-flags.js';
import { CUTOFF, withPseudoFlag } from '../dft/structure-flags.js';
import * as parse from '../flag-values.js';
import { candidateList } from '../number-lists.js';
import { addFlags } from '../schema-flags.js';
import { withStructureFlags } from '../symmetry/command.js';

export function multipole(command: Command): Command {
  addFlags(withStructureFlags(command), 'Structure', CLUSTER_OPTIONS, { only: ['magnetic'] });
  addFlags(command, 'A magnetic structure', CLUSTER_OPTIONS, {
    centre: { help: 'also give the multipoles of the real cluster around this reduced point' },
  });
  addFlags(command, 'Candidates and basis', CANDIDATE_OPTIONS)
    .option('--candidates', 'list them even though the structure has moments')
    .addOption(new Option('--basis', 'give the orthonormal basis instead').conflicts('candidates'))
    .option('--select <list>', SELECT.help!, candidateList);
  const heading = 'Exported inputs of pw.x';
  command
    .optionsGroup(`${heading}:`)
    .option('--pseudo-dir <folder>', 'take their pseudopotentials and their cutoff from this table');
  return addFlags(withPseudoFlag(command), heading, DFT_PLAN_OPTIONS, { only: ['cutoff'], cutoff: CUTOFF })
    .optionsGroup('Output:')
    .option('--export <folder>', 'write each candidate into a new folder')
    .option('--format <list>', 'any of mcif,poscar,pw,targets (default: all)', parse.names)
    .addOption(jsonOption())
    .addOption(csvOption())
    .option('--plot <file>', 'draw the moments in an .svg file')
    .action(async (path, flags) => (await import('./run.js')).runMultipole(path, flags));
}
