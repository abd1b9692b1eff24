import { type DftResult, type DftSystem, encodeCubes } from '@hall/cdft';
import { fixed, InputError, type Quantity, RYDBERG, type Vec3 } from '@hall/core';
import { curvesPlot } from '@hall/plot';
import { AXES } from '@hall/plot/series';
import { deliver } from '../output/deliver.js';
import { checkNewFolder, writeNewFolder } from '../output/folder.js';
import { forecastRun } from './dry-run.js';
import { runnerOf } from './runner.js';
import { solve, type SolveFlags } from './solve.js';
import { CANTED, loadSystem, titleOf } from './system.js';
import { type Column, csvOf, heading, levelText, tableOf } from './tables.js';

interface Flags extends SolveFlags {
  readonly penalty?: number;
  readonly fields?: string;
  readonly dryRun?: boolean;
}

type Atom = DftSystem['atoms'][number];

const NAMES: Column<Atom>[] = [
  { name: 'atom', of: (_, atom) => atom + 1 },
  { name: 'species', of: ({ species }) => species },
];

const components = (symbol: string, { unit, value }: Quantity<Vec3[]>): Column<Atom>[] =>
  AXES.map((axis, c) => ({ name: `${symbol}_${axis}`, unit, shown: 6, of: (_, atom) => value[atom][c] }));

function summary(system: DftSystem, result: DftResult): string {
  const {
    energy,
    fermiEnergy,
    spinLevels,
    totalMoment,
    absoluteMoment,
    momentError,
    history,
    settings,
    timing,
  } = result;
  const hasSpin = settings.spin !== 'none';
  const lines = [
    ['Energy', `${fixed(energy.value, 8)} eV = ${fixed(energy.value / RYDBERG, 8)} Ry`],
    [system.smearing ? 'Fermi level' : 'Highest full level', levelText({ fermiEnergy, spinLevels })],
    hasSpin && [
      'Moment of the cell',
      `(${totalMoment.value.map((x) => fixed(x, 4)).join(', ')}) μB, and ${fixed(absoluteMoment.value, 4)} of |m|`,
    ],
    momentError && ['Largest miss', `${momentError.value.toExponential(1)} μB`],
    [
      'Converged',
      `in ${history.length} iterations and ${timing.seconds.toFixed(1)} s, with ${settings.operations} operations, ${settings.kPoints} k-points, ${settings.bands} bands and the ${settings.backend.name} kernels`,
    ],
  ];
  const atoms = (...list: Column<Atom>[][]) => tableOf([...NAMES, ...list.flat()], system.atoms);
  return [
    heading(titleOf(system), result),
    lines.flatMap((line) => (line ? [line[0].padEnd(20) + line[1]] : [])).join('\n'),
    atoms(hasSpin ? components('M', result.moments) : [], components('F', result.forces)),
    ...(momentError
      ? [
          `λ = ∂E/∂M. The effective field is −λ, and the torque M × (−λ).\n${atoms(components('λ', result.lambda), components('τ', result.torques))}`,
        ]
      : []),
  ].join('\n\n');
}

/** The errors of each run against its iterations. */
export function convergencePlot(
  title: string,
  runs: readonly { name: string; result: DftResult }[],
): Promise<string> {
  const panel = (y: string, error: 'accuracy' | 'momentError') => ({
    x: 'Iteration',
    y,
    logarithmic: true,
    curves: runs.map(({ name, result: { history } }) => ({
      name,
      x: history.map(({ iteration }) => iteration),
      y: history.map((step) => step[error] ?? 0),
    })),
  });
  return curvesPlot(title, [
    ...(runs[0].result.momentError ? [panel('rms error of the moments (μB)', 'momentError')] : []),
    panel('Estimated error of the energy (eV)', 'accuracy'),
  ]);
}

export async function runSingle(path: string | undefined, flags: Flags): Promise<void> {
  const { penalty, fields } = flags;
  const { system, constraint: targets = path === undefined ? CANTED : undefined } = await loadSystem(
    path,
    flags,
    { cell: 'primitive' },
  );
  if (penalty !== undefined && !targets)
    throw new InputError('--penalty has no use without targets', 'Give them with --constrain.');
  if (fields !== undefined) checkNewFolder(fields, '--fields');
  const problem = { system, constraint: penalty === undefined ? targets : { ...targets!, penalty } };
  if (flags.dryRun) return forecastRun(problem, flags);
  const run = await solve(path, problem, flags);
  const { result } = run;
  const vectors = { M: result.moments, F: result.forces, λ: result.lambda, torque: result.torques };
  await deliver(
    {
      document: result,
      table: () => summary(system, result),
      csv: () =>
        csvOf([...NAMES, ...Object.entries(vectors).flatMap((entry) => components(...entry))], system.atoms),
      plot: () => convergencePlot(titleOf(system), [{ name: 'run', result }]),
    },
    flags,
  );
  if (fields !== undefined)
    writeNewFolder(fields, '--fields', await encodeCubes(run, { runner: runnerOf(flags) }));
}
