import { Option, type Command } from 'commander';
import { chernCommand } from '../chern/command.js';
import { withBackendAndOutput } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withModelFlags } from '../model-flags.js';
import { bandList } from '../number-lists.js';
import { planeMesh, positive, withPlaneFlags } from './flags.js';

function withCurvatureFlags(command: Command, defaultBands: string): Command {
  command
    .optionsGroup('Calculation:')
    .option('--responses <list>', 'any of charge,spin,orbital (default: all that the model has)', parse.names)
    .option(
      '--components <list>',
      'xy for charge, z_xy for spin and orbital (default: those two)',
      parse.names,
    )
    .option(
      '--bands <list|all>',
      `bands to give one by one, as in 5,7-9 (default: ${defaultBands})`,
      bandList,
    )
    .option('--fermi <E>', 'the Fermi level in eV (default: from the .win file)', parse.number)
    .option('--relative', "count --fermi from the model's Fermi level")
    .option('--temperature <K>', 'of the occupations in the sum (default: 0)', parse.number)
    .option('--broadening <eV>', 'Γ in the energy denominators (default: 0)', parse.number)
    .option(
      '--degeneracy <eV>',
      'bands closer than this share their curvature (default: 0.0001)',
      parse.number,
    )
    .option('--spin-current <anticommutator|qiao>', "qiao is postw90's, and needs the .chk and .spn files")
    .option('--no-position', 'leave out the anomalous position');
  return withBackendAndOutput(command)
    .addOption(
      new Option('--scale <kind>', 'of the curvature in a plot; log is linear near zero')
        .choices(['log', 'linear'])
        .default('log'),
    )
    .option('--limit <Å²>', 'the ends of the colour scale (default: from the data)', positive);
}

const SHEET = ['--sheet', 'for a slab: the zone is a plane, and σ that of one layer'] as const;

function pathCommand(parent: Command): void {
  const command = withModelFlags(parent.command('path'))
    .description('the curvature of each band along a path, and the sum over the occupied ones')
    .optionsGroup('Path:')
    .option('--path <points>', 'as in "G 0 0 0, X 1/2 0 1/2" (default: that of hall bands)', parse.path)
    .option('--points <N>', 'k-points on the whole path (default: 1001)', parse.wholeNumber)
    .addOption(
      new Option('--k <k1,k2,k3>', 'a single reduced point instead; may be repeated')
        .argParser(parse.kPoints)
        .conflicts(['path', 'points', 'plot']),
    )
    .option(...SHEET);
  withCurvatureFlags(command, 'all')
    .option('--window <FROM:TO>', 'the energies that the plot shows, in eV', parse.window)
    .action(async (path, flags) => (await import('./run.js')).runPath(path, flags));
}

function planeCommand(parent: Command): void {
  const command = withPlaneFlags(withModelFlags(parent.command('plane')))
    .description('the curvature on a plane, with the Fermi contour')
    .option('--mesh <N|N,N>', 'the points along each vector (default: 240)', planeMesh)
    .option(...SHEET);
  withCurvatureFlags(command, 'none').action(async (path, flags) =>
    (await import('./run.js')).runPlane(path, flags),
  );
}

function gridCommand(parent: Command): void {
  const command = withModelFlags(parent.command('grid'))
    .description('the curvature in the whole zone, for a cube or XSF file')
    .optionsGroup('Grid:')
    .option('--mesh <N|N,N,N>', 'the Γ-centred k-mesh (default: 48)', parse.mesh);
  withCurvatureFlags(command, 'none')
    .option('--cube <file>', 'write one map to a Gaussian .cube file')
    .option('--xsf <file>', 'write all maps to an .xsf file')
    .action(async (path, flags) => (await import('./run.js')).runGrid(path, flags));
}

export function mapCommands(program: Command): void {
  const curvature = program.command('curvature').description('where in the zone a Hall response comes from');
  pathCommand(curvature);
  planeCommand(curvature);
  gridCommand(curvature);
  chernCommand(program);
}
