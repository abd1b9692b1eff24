import {
  COMPARISON_OPTIONS,
  DATA_SET_OPTIONS,
  DFT_BAND_OPTIONS,
  EXCHANGE_OPTIONS,
  FLUCTUATION_OPTIONS,
  FORCE_SET_OPTIONS,
  SPIRAL_OPTIONS,
  SURFACE_OPTIONS,
} from '@hall/cdft';
import { InputError } from '@hall/core';
import type { Command } from 'commander';
import { z } from 'zod';
import { withPath } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { atomList } from '../number-lists.js';
import { addFlags, type Syntax } from '../schema-flags.js';
import * as flags from './flags.js';

const sizes = (text: string): (number | null)[] =>
  text
    .split(',')
    .flatMap((part): (number | null)[] =>
      part.trim().toLowerCase() === 'free' ? [null] : parse.levels(part),
    );

const ATOMS: Syntax = { value: '1-4,7', parse: atomList };
const LIST: Syntax = { value: 'X,…|FROM:TO:COUNT', parse: parse.levels };

/** Of all studies. Each takes those of its own options. */
const SYNTAX = {
  ...{ atoms: ATOMS, canted: ATOMS, angles: LIST, penalties: LIST },
  sizes: { value: 'μB,…|FROM:TO:COUNT|free', parse: sizes },
  supercell: { value: 'N,N,N', parse: parse.supercell },
};

const withBands = (command: Command): Command => withPath(command, 'the standard one', 61);

export function dft(parent: Command): void {
  flags.withTargets(flags.withSystem(parent, 'primitive'));
  parent.option(
    '--penalty <eV/μB²>',
    'use this fixed quadratic penalty instead, which misses the targets',
    parse.number,
  );
  flags
    .withState(parent)
    .option(
      '--fields <folder>',
      'write the density, the potential and the fields as cube files into a new folder',
    )
    .option('--dry-run', 'print the expected core-hours, memory and disk, and do no more')
    .action(async (path, given) => (await import('./single.js')).runSingle(path, given))
    .hook('preSubcommand', (_, subcommand) => {
      const early = parent.options.find(
        (option) => parent.getOptionValueSource(option.attributeName()) === 'cli',
      );
      if (early)
        throw new InputError(`${early.long} stands before ${subcommand.name()}`, 'Put the flags after it.');
    });

  function study(
    name: string,
    description: string,
    schema: z.ZodObject,
    more = (command: Command) => command,
  ): Command {
    const command = flags.withSystem(parent.command(name).description(description), 'given');
    if ('constraint' in schema.shape) flags.withTargets(command);
    return flags.withRunFolder(more(addFlags(command, 'Study', schema, SYNTAX)));
  }

  study('surface', 'the energy against the size and the angle of the moments', SURFACE_OPTIONS).action(
    async (path, given) => (await import('./surface.js')).runSurface(path, given),
  );
  study('exchange', 'local bilinear and biquadratic exchange from canted orders', EXCHANGE_OPTIONS).action(
    async (path, given) => (await import('./exchange.js')).runExchange(path, given),
  );
  study('spiral', 'the energy of spin spirals, in a supercell', SPIRAL_OPTIONS, (command) =>
    command
      .requiredOption(
        '--q <q1,q2,q3>',
        'a wave vector in reduced coordinates, as in 0,0,1/2; may be repeated',
        parse.kPoints,
      )
      .option('--steps <N>', 'go from 0 to one --q in so many steps', parse.wholeNumber),
  ).action(async (path, given) => (await import('./spiral.js')).runSpiral(path, given));
  study(
    'compare',
    'the convergence of the constraint beside that of fixed penalties',
    COMPARISON_OPTIONS,
    flags.withTargets,
  ).action(async (path, given) => (await import('./compare.js')).runCompare(path, given));

  const bands = flags.withSystem(
    parent.command('bands').description('the Kohn-Sham bands along a path'),
    'primitive',
  );
  flags
    .withState(addFlags(withBands(flags.withTargets(bands)), 'Path', DFT_BAND_OPTIONS))
    .action(async (path, given) => (await import('./bands.js')).runBands(path, given));
  study('fluctuations', 'the bands under random tilts of the moments', FLUCTUATION_OPTIONS, withBands).action(
    async (path, given) => (await import('./bands.js')).runFluctuations(path, given),
  );

  study('forces', 'force sets at fixed moments, for hall phonon and phonopy', FORCE_SET_OPTIONS)
    .option('--output <folder>', 'a new or empty folder for the files', 'force-sets')
    .action(async (path, given) => (await import('./forces.js')).runForces(path, given));
  study('dataset', 'energies, forces and fields of random spins, as extended XYZ', DATA_SET_OPTIONS)
    .requiredOption('--output <file>', 'the .xyz file')
    .action(async (path, given) => (await import('./data-set.js')).runDataSet(path, given));
}
