// The commands that sum over the zone.
import { Option, type Command } from 'commander';
import { withMachineFlags, withOutputFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withLongRunFlags } from '../long-runs/flags.js';
import { withModelFlags } from '../model-flags.js';

export function withZoneFlags(command: Command): Command {
  return command
    .optionsGroup('Zone:')
    .option('--mesh <N|N,N,N>', 'the Γ-centred k-mesh; with --tolerance, where refinement starts', parse.mesh)
    .option('--tolerance <X>', 'refine to this relative error (default without --mesh: 0.01)', parse.number)
    .option(
      '--max-points <N>',
      'the cap on the k-points of refinement (default: a few minutes)',
      parse.number,
    )
    .option('--no-symmetry', 'sum the whole zone')
    .option(
      '--symmetry-tolerance <X>',
      'the violation up to which an operation is used (default: 0.0005)',
      parse.number,
    )
    .option('--degeneracy <eV>', 'bands closer than this are degenerate (default: 0.0001)', parse.number)
    .optionsGroup('Calculation:')
    .option(
      '--electrons <N>',
      "set the Fermi level by the electrons per cell in the model's bands",
      parse.number,
    )
    .option('--doping <N>', 'set it by the electrons added per cell; negative for holes', parse.number);
}

function zoneCommand(program: Command, name: string, description: string): Command {
  const command = withModelFlags(program.command(name)).description(description);
  return withZoneFlags(command.option('--sheet', 'for a slab: the conductance of one layer in e²/h'));
}

const relative = () => new Option('--relative', "count --fermi from the model's Fermi level");
const noPosition = () => new Option('--no-position', 'leave out the anomalous position');
const spinCurrent = () =>
  new Option('--spin-current <kind>', '{v, S}/2 (default), or that of Qiao et al. from a checkpoint').choices(
    ['anticommutator', 'qiao'],
  );

export const orbitalCurrent = (): Option =>
  new Option(
    '--orbital-current <kind>',
    'among the Wannier functions, as Go et al. define it (default), or over all states, from hall run',
  ).choices(['wannier', 'complete']);

function withLevels(command: Command, usual = 'from the .win file'): Command {
  return command
    .option(
      '--fermi <E|FROM:TO:COUNT>',
      `Fermi levels in eV, also as E,E,… (default: ${usual})`,
      parse.levels,
    )
    .addOption(relative());
}

export function withCurrents(command: Command, usual: { levels?: string; responses?: string } = {}): Command {
  const { levels, responses = 'all that the model can give' } = usual;
  return withLevels(command, levels)
    .option('--responses <list>', `any of charge,spin,orbital (default: ${responses})`, parse.names)
    .addOption(noPosition());
}

export function withHallFlags(command: Command, levels?: string): Command {
  return withCurrents(command, { levels })
    .option('--compare-position', 'give the results both with and without it')
    .option('--temperature <K>', 'of the Fermi function (default: 0)', parse.number)
    .option('--broadening <eV>', 'Γ in the energy denominators (default: 0)', parse.number);
}

function withSmearing(command: Command): Command {
  return command
    .option('--smearing <eV>', 'the width w of the Gaussian exp(−x²/w²) (default: 0.05)', parse.number)
    .option('--temperature <K>', 'smear with the Fermi function instead', parse.number);
}

export function withScanOutput(
  command: Command,
  withFolder: (command: Command) => Command = withLongRunFlags,
): Command {
  return withOutputFlags(withMachineFlags(withFolder(command))).option(
    '--components <list>',
    'the columns of a scan and the curves of a plot, as in xy,z_xy; or all, for whole tensors',
    parse.names,
  );
}

export function responseCommands(program: Command): void {
  withScanOutput(
    withHallFlags(zoneCommand(program, 'conductivity', 'the anomalous, spin and orbital Hall conductivity'))
      .addOption(spinCurrent())
      .addOption(orbitalCurrent()),
  ).action(async (path, flags) => (await import('./conductivity.js')).runConductivity(path, flags));

  withScanOutput(
    withCurrents(
      zoneCommand(program, 'thermoelectric', 'Nernst coefficients and the thermal Hall effect of electrons'),
    )
      .option('--temperature <K|FROM:TO:COUNT>', 'also as K,K,… (default: 300)', parse.levels)
      .option('--broadening <eV>', 'Γ in the energy denominators (default: 0)', parse.number)
      .addOption(spinCurrent())
      .addOption(orbitalCurrent()),
  ).action(async (path, flags) => (await import('./thermoelectric.js')).runThermoelectric(path, flags));

  withScanOutput(
    withCurrents(
      zoneCommand(
        program,
        'transport',
        'longitudinal and time-odd conductivities, Hall angles, resistivities',
      ),
    )
      .option('--temperature <K>', 'of the Fermi function (default: 300)', parse.number)
      .option('--broadening <eV>', 'Γ = ħ/τ (required)', parse.number)
      .option('--no-interband', "leave out dissipation between bands, for Boltzmann's result")
      .option('--no-hall', 'leave out the Hall tensors and angles'),
  ).action(async (path, flags) => (await import('./transport.js')).runTransport(path, flags));

  withScanOutput(
    zoneCommand(program, 'optical', 'the interband conductivity σ_ab(ω)')
      .option('--frequencies <E|FROM:TO:COUNT>', 'ħω in eV, also as E,E,… (default: 0:8:161)', parse.levels)
      .option('--fermi <E>', 'the Fermi level in eV (default: from the .win file)', parse.number)
      .addOption(relative())
      .option('--temperature <K>', 'of the Fermi function (default: 0)', parse.number)
      .option('--broadening <eV>', 'η (default: 0.1)', parse.number)
      .addOption(
        new Option('--line-shape <name>', 'of absorption (default: lorentzian)').choices([
          'lorentzian',
          'gaussian',
        ]),
      )
      .option('--highest-energy <eV>', 'leave out bands above this absolute energy', parse.number)
      .addOption(noPosition()),
  ).action(async (path, flags) => (await import('./optical.js')).runOptical(path, flags));

  withScanOutput(
    withSmearing(
      withLevels(
        zoneCommand(program, 'dos', 'the density of states and its spin polarisation'),
        "10 eV around the model's",
      ),
    ),
  ).action(async (path, flags) => (await import('./density.js')).runDensity(path, flags));

  withMachineFlags(
    withLongRunFlags(
      withSmearing(zoneCommand(program, 'fermi', 'the Fermi level for --electrons or --doping')),
    ),
  )
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document instead of the table')
    .option('--csv [file]', 'write CSV to a .csv file, or print it instead of the table')
    .option('--quiet', 'show no progress')
    .action(async (path, flags) => (await import('./density.js')).runFermiLevel(path, flags));
}
