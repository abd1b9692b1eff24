import { InputError } from '@hall/core';
import { type Command, Option } from 'commander';
import { withBandPath } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { atomList } from '../number-lists.js';
import * as flags from './flags.js';

const ANGLES = ['--angles <list|FROM:TO:COUNT>', 'in degrees (default: 0:180:7)', parse.levels] as const;
const SUPERCELL = ['--supercell <N,N,N>', 'copies of the cell (default: 1,1,1)', flags.supercell] as const;

const study = (
  parent: Command,
  name: string,
  description: string,
  cell: 'primitive' | 'given' = 'given',
): Command => flags.withSystem(parent.command(name).description(description), cell);

const withBands = (command: Command): Command =>
  withBandPath(command, 'the standard one', 61)
    .option(
      '--bands <N>',
      'for each spin (default: those of the run, and some empty ones)',
      parse.wholeNumber,
    )
    .option('--window <FROM:TO>', 'the energies that the plot shows, in eV', parse.window);

function bandCommands(parent: Command): void {
  flags
    .withState(
      withBands(flags.withTargets(study(parent, 'bands', 'the Kohn-Sham bands along a path', 'primitive'))),
    )
    .action(async (path, given) => (await import('./bands.js')).runBands(path, given));
  const fluctuations = study(parent, 'fluctuations', 'the bands under random tilts of the moments');
  flags
    .withRunFolder(withBands(flags.withSamples(fluctuations, 10)))
    .action(async (path, given) => (await import('./bands.js')).runFluctuations(path, given));
}

function energyCommands(parent: Command): void {
  const surface = flags
    .withMagnets(study(parent, 'surface', 'the energy against the size and the angle of the moments'))
    .option(
      '--canted <list>',
      'those that turn (default: those that start opposed, or every second)',
      atomList,
    )
    .option(...ANGLES)
    .option(
      '--sizes <list|FROM:TO:COUNT>',
      'in μB; "free" holds the directions alone (default: free)',
      flags.sizes,
    );
  flags
    .withRunFolder(surface)
    .action(async (path, given) => (await import('./surface.js')).runSurface(path, given));

  const exchange = flags
    .withSize(study(parent, 'exchange', 'local bilinear and biquadratic exchange from canted orders'))
    .option(...ANGLES)
    .option('--shells <N>', 'of neighbours (default: 1)', parse.wholeNumber)
    .option(...SUPERCELL);
  flags
    .withRunFolder(exchange)
    .action(async (path, given) => (await import('./exchange.js')).runExchange(path, given));

  const spiral = flags
    .withSize(study(parent, 'spiral', 'the energy of spin spirals, in a supercell'))
    .requiredOption(
      '--q <q1,q2,q3>',
      'a wave vector in reduced coordinates, as in 0,0,1/2; may be repeated',
      parse.kPoints,
    )
    .option('--steps <N>', 'go from 0 to one --q in so many steps', parse.wholeNumber)
    .option('--cone <degrees>', 'between the moments and z (default: 90)', parse.number);
  flags
    .withRunFolder(spiral)
    .action(async (path, given) => (await import('./spiral.js')).runSpiral(path, given));

  const compare = flags
    .withTargets(study(parent, 'compare', 'the convergence of the constraint beside that of fixed penalties'))
    .option('--penalties <list>', 'in eV/μB² (default: 1,3,10,30)', parse.levels);
  flags
    .withRunFolder(compare)
    .action(async (path, given) => (await import('./compare.js')).runCompare(path, given));
}

function forceCommands(parent: Command): void {
  const forces = flags
    .withTargets(study(parent, 'forces', 'force sets at fixed moments, for hall phonon and phonopy'))
    .optionsGroup('Displacements:')
    .option(...SUPERCELL)
    .option('--displacement <Å>', '(default: 0.01)', parse.number);
  flags
    .withRunFolder(forces)
    .addOption(new Option('--output <folder>', 'a new or empty folder for the files').default('force-sets'))
    .action(async (path, given) => (await import('./forces.js')).runForces(path, given));

  const dataSet = flags
    .withSamples(study(parent, 'dataset', 'energies, forces and fields of random spins, as extended XYZ'), 30)
    .option('--size-spread <X>', 'each size changes by up to this share (default: 0)', parse.number)
    .option('--displacement <Å>', 'each atom moves by up to this (default: 0)', parse.number)
    .option(...SUPERCELL);
  flags
    .withRunFolder(dataSet)
    .requiredOption('--output <file>', 'the .xyz file')
    .action(async (path, given) => (await import('./data-set.js')).runDataSet(path, given));
}

export function dftCommand(program: Command): void {
  const command = flags
    .withTargets(
      study(
        program,
        'dft',
        'plane-wave DFT with constrained spins; without a file, of canted bcc Fe',
        'primitive',
      ),
    )
    .option(
      '--penalty <eV/μB²>',
      'use this fixed quadratic penalty instead, which misses the targets',
      parse.number,
    );
  flags
    .withState(command)
    .option(
      '--fields <folder>',
      'write the density, the potential and the fields as cube files into a new folder',
    )
    .option('--dry-run', 'print the expected core-hours, memory and disk, and do no more')
    .action(async (path, given) => (await import('./single.js')).runSingle(path, given));
  for (const add of [energyCommands, bandCommands, forceCommands]) add(command);
  command.hook('preSubcommand', (_, subcommand) => {
    const early = command.options.find(
      (option) => command.getOptionValueSource(option.attributeName()) === 'cli',
    );
    if (early)
      throw new InputError(`${early.long} stands before ${subcommand.name()}`, 'Put the flags after it.');
  });
}
