import { PHONON_CURVATURE_OPTIONS, PHONON_HALL_OPTIONS, SCPH_OPTIONS } from '@hall/phonon';
import { type Command, Option } from 'commander';
import {
  withBackendAndOutput,
  withMachineFlags,
  withOutputFlags,
  withPath,
  withScaleFlags,
} from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withLongRunFlags } from '../long-runs/flags.js';
import { addFlags, type Syntax } from '../schema-flags.js';
import { crystalCommand, withField, withForceConstants } from './flags.js';

const TEMPERATURES: Syntax = { parse: (text, earlier: number[] = []) => [...earlier, ...parse.levels(text)] };

const atOneTemperature = (command: Command) =>
  withForceConstants(command).option('--temperature <K>', 'of those (default: 300)', (text) => [
    parse.number(text),
  ]);

const withDispersion = (command: Command) =>
  withBackendAndOutput(withPath(command, 'the standard one', 301, 'q'));

export function phonon(parent: Command): void {
  const bands = atOneTemperature(crystalCommand(parent, 'bands', 'the dispersion, without and with a field'));
  withDispersion(withField(bands, 'B|Bx,By,Bz', 'in T (default: none)')).action(async (path, flags) =>
    (await import('./bands.js')).runBands(path, flags),
  );

  const scph = crystalCommand(
    parent,
    'scph',
    "self-consistent phonons from the quartic constants in ALAMODE's XML",
  );
  withDispersion(
    addFlags(scph, 'Iteration', SCPH_OPTIONS, {
      temperature: { ...TEMPERATURES, help: 'the temperatures (default: 300)' },
    }),
  ).action(async (path, flags) => (await import('./scph.js')).runScph(path, flags));

  const hall = withForceConstants(crystalCommand(parent, 'hall', 'the thermal Hall conductivity κ'));
  withField(hall, 'B|Bx,By,Bz|FROM:TO:COUNT', 'in T; may be repeated (default without a file: 3e5)');
  withOutputFlags(
    withMachineFlags(
      withLongRunFlags(
        addFlags(hall, 'Calculation', PHONON_HALL_OPTIONS, { temperature: TEMPERATURES, parts: false }),
      ),
    ),
  )
    .option('--components <list>', 'those of the table and the plot (default: yz,zx,xy)', parse.names)
    .action(async (path, flags) => (await import('./hall.js')).runHall(path, flags));
  addFlags(hall, 'Output', PHONON_HALL_OPTIONS, { only: ['parts'] });

  const curvature = atOneTemperature(
    crystalCommand(parent, 'curvature', 'the Berry curvature of each branch on a plane'),
  );
  withField(curvature, 'B|Bx,By,Bz', 'in T (default without a file: 3e5)');
  addFlags(curvature, 'Plane', PHONON_CURVATURE_OPTIONS).option(
    '--chern',
    'also give the Chern number of each branch',
  );
  withScaleFlags(withBackendAndOutput(curvature))
    .addOption(
      new Option('--component <axis>', 'that of the plot (default: nearest to the field)').choices([
        'x',
        'y',
        'z',
      ]),
    )
    .action(async (path, flags) => (await import('./curvature.js')).runCurvature(path, flags));
}
