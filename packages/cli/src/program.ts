// The commands. Only those that a line names are loaded, which keeps the start quick.
import { Command } from 'commander';
import { readFileSync } from 'node:fs';
import { isLongRun, type ProgramMaker } from './long-runs/flags.js';
import { learnFlagNames } from './option-names.js';
import { watchInput } from './output/input.js';

/** Gives a command its arguments, its flags and its action. */
type Definition = (command: Command, createProgram: ProgramMaker) => unknown;

/** The description, and the module that exports the definition under the command's name. */
type Commands = Record<string, readonly [string, () => Promise<object>, Commands?]>;

const responses = () => import('./responses/commands.js');
const maps = () => import('./maps/commands.js');
const chains = () => import('./run/commands.js');
const fits = () => import('./skyrmion/fit-commands.js');
const longRuns = () => import('./long-runs/commands.js');
const files = () => import('./files/commands.js');

const COMMANDS: Commands = {
  conductivity: ['the anomalous, spin and orbital Hall conductivity', responses],
  thermoelectric: ['Nernst coefficients and the thermal Hall effect of electrons', responses],
  transport: ['longitudinal and time-odd conductivities, Hall angles, resistivities', responses],
  optical: ['the interband conductivity σ_ab(ω)', responses],
  dos: ['the density of states and its spin polarisation', responses],
  fermi: ['the Fermi level for --electrons or --doping', responses],
  bands: ['the band energies along a path', () => import('./bands/command.js')],
  curvature: ['where in the zone a Hall response comes from', maps],
  chern: ['Chern numbers of bands, on a sheet or on planes of the zone', maps],
  skyrmion: [
    'the topological Hall effect of a spin texture',
    () => import('./skyrmion/command.js'),
    {
      inputs: ['write the pw.x and pp.x runs with random spins that the exchange field is fitted to', fits],
      fit: ['fit the exchange field to the runs, and project it on the Wannier functions', fits],
      dft: ["make an exchange model with hall's own DFT and Wannier functions", fits],
    },
  ],
  phonon: ['the phonon Hall effect; without a file, of a bundled NaCl', () => import('./phonon/command.js')],
  symmetry: [
    'the magnetic group of a structure, and the Hall responses that it allows',
    () => import('./symmetry/command.js'),
  ],
  multipole: [
    "the multipoles of a magnetic structure, or a bare crystal's candidate orders",
    () => import('./multipole/command.js'),
  ],
  dft: [
    'plane-wave DFT with constrained spins; without a file, of canted bcc Fe',
    () => import('./dft/command.js'),
  ],
  run: ['from a structure to the Hall tensors: DFT, Wannier functions and conductivity', chains],
  rank: ["a crystal's candidate magnetic orders by their constrained DFT energy", chains],
  wannierise: ["Wannier functions from .amn, .mmn and .eig files, or from Quantum ESPRESSO's states", chains],
  submit: ['run a command as a Slurm job array with a merge; again, to run what is missing', longRuns],
  status: ['the progress of a run, and its estimate so far', longRuns],
  info: ['what a model holds, where it came from, and which responses it can give', files],
  convert: ['write a model as one compact .hall file, or as _tb.dat for other programs', files],
  serve: [
    'a page that computes bands and Hall conductivities in the browser',
    () => import('./serve/command.js'),
  ],
};

async function addCommands(parent: Command, commands: Commands, words?: readonly string[]): Promise<void> {
  for (const [name, [description, load, inner = {}]] of Object.entries(commands)) {
    const command = parent.command(name).description(description);
    if (name === 'wannierise') command.alias('wannierize');
    if (words && ![name, ...command.aliases()].some((own) => words.includes(own))) continue;
    ((await load()) as Record<string, Definition>)[name](command, commandsFor);
    await addCommands(command, inner, words);
  }
}

async function commandsFor(words?: readonly string[]): Promise<Command> {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const program = new Command('hall')
    .description('Hall responses of real materials from first principles')
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the flags.')
    .exitOverride();
  await addCommands(program, COMMANDS, words);
  // A command and its subcommand may have flags of one name, so each takes only those that follow it.
  for (const command of program.commands) command.version(version);
  return watchInput(program).hook('preAction', (_, command) => learnFlagNames(command));
}

/** With the commands among `words`, or with all. */
export const createProgram = async (words?: readonly string[]): Promise<Command> =>
  (await commandsFor(words)).hook('preAction', async (_, command) => {
    if (isLongRun(command)) (await import('./long-runs/role.js')).assignRole(command);
    else if (command.options.some(({ long }) => long === '--threads'))
      (await import('./long-runs/role.js')).warnOfRanks(command);
  });
