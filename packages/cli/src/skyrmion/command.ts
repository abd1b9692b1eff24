import type { Reach } from '@hall/skyrmion';
import { Option, type Command } from 'commander';
import { withMachineFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withCurrents, withScanOutput, withZoneFlags } from '../responses/commands.js';
import { inputsCommand } from './inputs-command.js';

/** One number is a distance, and three count cells. */
function reach(text: string): Reach {
  const cells = text.includes(',') ? parse.mesh(text) : undefined;
  return typeof cells === 'object' ? { cells } : { distance: parse.number(text) };
}

function fitCommand(parent: Command): void {
  const command = parent
    .command('fit')
    .description('fit the exchange field to the runs, and project it on the Wannier functions')
    .argument('<runs>', 'the folder that hall skyrmion inputs wrote')
    .argument('[model]', "the nonmagnetic crystal's Wannier90 run, with its .chk, .eig, .mmn and UNK files")
    .optionsGroup('Fit:')
    .option(
      '--neighbours <Å|N,N,N>',
      'the spins that a point depends on (default: the nearest of each site)',
      reach,
    )
    .addOption(
      new Option('--coupling <kind>', 'the form of J (default: tensor)').choices(['tensor', 'isotropic']),
    )
    .addOption(
      new Option('--scalar <terms>', 'of the scalar potential (default: none)').choices([
        'none',
        'constant',
        'pairs',
      ]),
    )
    .option(
      '--radius <Å>',
      'of the spheres of the local spins (default: 0.45 of the shortest bond)',
      parse.number,
    )
    .addOption(new Option('--unit <name>', 'of the fields (default: Ry)').choices(['Ry', 'Ha', 'eV']))
    .optionsGroup('Projection:')
    .option('--range <Å|N,N,N>', 'the functions that a spin acts on (default: 1,1,1 cells)', reach)
    .option('--electrons <N>', "in the model's bands (default: those below its Fermi level)", parse.number);
  withMachineFlags(command)
    .optionsGroup('Output:')
    .option('--output <file>', 'the .exchange file to write')
    .option('--resolution <X>', 'round its elements to this, in eV or Å, for a smaller file', parse.number)
    .option('--json', 'print one JSON document instead of the table')
    .option('--quiet', 'show no progress')
    .action(async (runs, model, flags) => (await import('./fit.js')).runFit(runs, model, flags));
}

export function skyrmionCommand(program: Command): void {
  const command = program
    .command('skyrmion')
    .description('the topological Hall effect of a spin texture')
    .argument('[job]', 'a .json file with the source of the electrons, the cell and the texture')
    .optionsGroup('Without a job file:')
    .addOption(
      new Option('--lattice <name>', 'of the double-exchange model (default: triangular)').choices([
        'triangular',
        'square',
      ]),
    )
    .option('--coupling <J>', 'its −J s·σ, in eV with a hopping of −1 eV (default: 5)', parse.number)
    .addOption(new Option('--example <name>', 'a bundled first-principles model instead').choices(['Mn']))
    .option('--exchange <file>', 'an .exchange file from hall skyrmion fit instead')
    .option('--size <L>', 'the magnetic cell is L×L (default: 6)', parse.wholeNumber)
    .option('--m0 <M>', 'the uniform part of the multi-Q texture (default: 1)', parse.number);
  withCurrents(withZoneFlags(command), { levels: 'from the count, or a scan', responses: 'charge' })
    .option('--temperature <K>', 'of the Fermi function (default: 0)', parse.number)
    .option('--broadening <eV>', 'Γ in the energy denominators (default: 0)', parse.number)
    .option('--polarisation', 'also give the spin polarisation at each level')
    .option('--estimate', 'also give that and the phenomenological estimate P R₀ B');
  withScanOutput(command)
    .option('--texture-plot <file>', 'draw the spins and their emergent field in an .svg file')
    .option('--bands-plot <file>', 'draw the bands, unfolded to the primitive zone')
    .option('--curvature-plot <file>', 'draw the Berry curvature at the Fermi level')
    .option('--save-model <file>', 'write the magnetic cell as a .hall file, for any other command')
    .action(async (path, flags) => {
      const typed = Object.entries(flags).filter(([name]) => command.getOptionValueSource(name) === 'cli');
      await (await import('./run.js')).runSkyrmion(path, flags, Object.fromEntries(typed));
    });
  inputsCommand(command);
  fitCommand(command);
}
