import { Option, type Command } from 'commander';
import { withBackendAndOutput, withMachineFlags, withOutputFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withLongRunFlags } from '../long-runs/flags.js';
import { positive } from '../maps/flags.js';
import { crystalCommand, withField, withForceConstants, withIteration, withPath } from './flags.js';

const TEMPERATURES = '--temperature <K,K,…|FROM:TO:COUNT>';
const temperatures = (text: string, earlier: number[] = []) => [...earlier, ...parse.levels(text)];

const atOneTemperature = (command: Command) =>
  withForceConstants(command).option('--temperature <K>', 'of those (default: 300)', (text) => [
    parse.number(text),
  ]);

function bandsCommand(parent: Command): void {
  const command = atOneTemperature(
    crystalCommand(parent, 'bands', 'the dispersion, without and with a field'),
  );
  withBackendAndOutput(withPath(withField(command, 'B|Bx,By,Bz', 'in T (default: none)'))).action(
    async (path, flags) => (await import('./bands.js')).runBands(path, flags),
  );
}

function scphCommand(parent: Command): void {
  const command = crystalCommand(
    parent,
    'scph',
    "self-consistent phonons from the quartic constants in ALAMODE's XML",
  )
    .optionsGroup('Iteration:')
    .option(TEMPERATURES, '(default: 300)', temperatures)
    .option('--mesh <N|N,N,N>', 'on which ⟨uu⟩ is summed (default: refined to --mesh-tolerance)', parse.mesh)
    .option('--tolerance <X>', 'of the self-energy, against the lowest ω² (default: 1e-7)', parse.number);
  withBackendAndOutput(withPath(withIteration(command))).action(async (path, flags) =>
    (await import('./scph.js')).runScph(path, flags),
  );
}

function hallCommand(parent: Command): void {
  const command = withForceConstants(crystalCommand(parent, 'hall', 'the thermal Hall conductivity κ'));
  withField(command, 'B|Bx,By,Bz|FROM:TO:COUNT', 'in T; may be repeated (default without a file: 3e5)')
    .optionsGroup('Calculation:')
    .option(TEMPERATURES, '(default: 300)', temperatures)
    .option('--mesh <N|N,N,N>', 'the Γ-centred q-mesh; with --tolerance, where refinement starts', parse.mesh)
    .option('--tolerance <X>', 'refine to this relative error (default without --mesh: 0.02)', parse.number)
    .option(
      '--max-points <N>',
      'the cap on the q-points of refinement (default: a few minutes)',
      parse.number,
    )
    .option('--no-symmetry', 'sum the whole zone');
  withOutputFlags(withMachineFlags(withLongRunFlags(command)))
    .option('--components <list>', 'those of the table and the plot (default: yz,zx,xy)', parse.names)
    .addOption(
      new Option(
        '--parts <kind>',
        'also converge and show the acoustic and optical parts, or each branch',
      ).choices(['groups', 'branches']),
    )
    .action(async (path, flags) => (await import('./hall.js')).runHall(path, flags));
}

function curvatureCommand(parent: Command): void {
  const command = atOneTemperature(
    crystalCommand(parent, 'curvature', 'the Berry curvature of each branch on a plane'),
  );
  withField(command, 'B|Bx,By,Bz', 'in T (default without a file: 3e5)')
    .optionsGroup('Plane:')
    .option('--axis <1|2|3>', 'the reciprocal vector that does not span it (default: 3)', parse.wholeNumber)
    .option('--offset <X>', 'along that vector, reduced (default: 0)', parse.number)
    .option('--mesh <N>', 'the points along each side (default: 100)', parse.wholeNumber)
    .option('--chern', 'also give the Chern number of each branch');
  withBackendAndOutput(command)
    .addOption(
      new Option('--component <axis>', 'that of the plot (default: nearest to the field)').choices([
        'x',
        'y',
        'z',
      ]),
    )
    .addOption(new Option('--scale <kind>', 'of the colours (default: log)').choices(['log', 'linear']))
    .option('--limit <Å²>', 'the end of the colour scale', positive)
    .action(async (path, flags) => (await import('./curvature.js')).runCurvature(path, flags));
}

export function phononCommand(program: Command): void {
  const command = program
    .command('phonon')
    .description('the phonon Hall effect; without a file, of a bundled NaCl');
  for (const add of [bandsCommand, scphCommand, hallCommand, curvatureCommand]) add(command);
}
