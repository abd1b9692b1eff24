// Force constants from snapshots in which all atoms are displaced at once, phonopy's force sets of type 2.
import { baseName, breathe, info, InputError, mat3 } from '@hall/core';
import type { SpaceOperation } from '@hall/symmetry';
import { diagonal, shown } from '../../blocks.js';
import { hasLabels, operationsOf, withoutLabels } from '../../sites.js';
import type { Row, Snapshot } from '../force-files.js';
import { LABELS_IGNORED, LARGE_MISFIT, type Rows, UNEQUAL } from '../rows.js';
import { type Supercell, withSmallestCell } from '../supercell.js';
import type { PhonopyYaml } from '../yaml.js';
import { blockStart } from './average.js';
import { leastSquares } from './least-squares.js';
import { withPairsMerged } from './pairs.js';
import { errorsOfFit, harmonicShare } from './residuals.js';
import { combined, type Field, Waves } from './waves.js';

/** The most atoms in the supercell and in its primitive cell, and the most snapshots. */
const [MOST_ATOMS, MOST_PRIMITIVE, MOST_SNAPSHOTS] = [4096, 512, 10_000];

/** Anharmonic forces grow with the displacements: from this size in Å on, a larger misfit is allowed, up to a limit. */
const [SMALL_SHIFT, LARGEST_MISFIT] = [0.05, 0.7];

/** Shares of Φ: an uncertainty that is left out of the model error, and one that is refused. */
const [NEGLIGIBLE, USELESS] = [1e-5, 0.1];

/** Harmonic forces of a lower symmetry, as a share of all, that call for a fit with less symmetry. */
const ASYMMETRIC = 0.01;

/**
 * The model error is twice the root mean square of four draws. So few need a factor of 1.4 for two bars to cover 95%,
 * and the rest is for anharmonic forces, whose errors at different wave vectors go together.
 */
const DRAWS = 4;
const DRAW_FACTOR = 2 / Math.sqrt(DRAWS);

const IDENTITY: SpaceOperation = { rotation: diagonal(1), translation: [0, 0, 0], timeReversal: false };

const WITHOUT_SYMMETRY = info(
  'forces-without-symmetry',
  'The forces have less symmetry than the atoms, so no rotation was imposed on them.',
);

const percent = (share: number): string => `${shown(100 * share)}%`;

/** The symmetries to try, from phonopy's down to the translations of the yaml's primitive cell. */
async function* symmetriesOf(yaml: PhonopyYaml, supercell: Supercell) {
  const isLabelled = hasLabels(supercell.cell);
  for (const cell of isLabelled ? [withoutLabels(supercell.cell), supercell.cell] : [supercell.cell]) {
    const operations = await operationsOf(cell, yaml.tolerance);
    yield {
      supercell: withSmallestCell({ ...yaml, supercell: cell }, operations),
      rotations: [...new Map(operations.map((each) => [each.rotation.join(), each])).values()],
      notes: cell === supercell.cell ? [] : [LABELS_IGNORED],
    };
  }
  yield { supercell, rotations: [IDENTITY], notes: [WITHOUT_SYMMETRY] };
}

/** Undefined if the snapshots do not determine the force constants. */
function fitted(snapshots: readonly Snapshot[], supercell: Supercell, rotations: readonly SpaceOperation[]) {
  if (snapshots.length < fewest(supercell, rotations)) return undefined;
  const waves = new Waves(supercell, snapshots.length);
  const shifts = waves.ofSnapshots(snapshots.map((each) => each.shifts));
  const solver = leastSquares(waves, rotations, shifts);
  if (!solver) return undefined;
  const forces = waves.ofSnapshots(snapshots.map((each) => each.forces));
  const constants = solver.solve(forces);
  const residual = combined(forces, solver.apply(constants), () => 1);
  const misfit = Math.sqrt(waves.squared(residual) / waves.squared(forces));
  const asymmetry = misfit * Math.sqrt(harmonicShare(waves, shifts, residual));
  return { waves, solver, constants, residual, misfit, asymmetry };
}

/** At Γ each image of a snapshot gives one vector, and these must span all modes but the rigid shifts. */
const fewest = ({ firsts }: Supercell, rotations: readonly SpaceOperation[]): number =>
  Math.ceil((3 * firsts.length - 3) / rotations.length);

function rowsOf(waves: Waves, constants: Field, atoms: readonly number[]): Row[] {
  const { supercell, order } = waves;
  const { data } = waves.byCell(constants);
  return atoms.map((atom) => ({
    atom,
    blocks: supercell.sites.map((_, other) => {
      const start = blockStart(order, ...supercell.pairOf(atom, other));
      return mat3((i, j) => data[start + 2 * (i + order * j)]);
    }),
  }));
}

function checkLimit(count: number, most: number, what: string, file: string): void {
  if (count <= most) return;
  throw new InputError(
    `random displacements are fitted for up to ${most} ${what}, and there are ${count}`,
    'Let phonopy write FORCE_CONSTANTS, with --writefc.',
    { file },
  );
}

/** Those that move an atom. The undisplaced crystal says nothing about Φ. */
function displacedOnes(given: readonly Snapshot[], count: number, file: string): Snapshot[] {
  checkLimit(count, MOST_ATOMS, 'atoms', file);
  checkLimit(given.length, MOST_SNAPSHOTS, 'snapshots', file);
  return given.filter(({ shifts, forces }, at) => {
    const refuse = (problem: string, remedy: string) =>
      new InputError(`snapshot ${at + 1} ${problem}`, remedy, { file });
    if (shifts.length !== 3 * count || forces.length !== 3 * count) {
      throw refuse(`does not fit a supercell of ${count} atoms`, 'Let phonopy write the file again.');
    }
    if (!shifts.some(Boolean)) return false;
    if (!forces.some(Boolean)) throw refuse('has no forces', 'Check its calculation.');
    return true;
  });
}

function allowedMisfit(snapshots: readonly Snapshot[], { units, supercell }: PhonopyYaml): number {
  const squares = snapshots.reduce((all, { shifts }) => shifts.reduce((sum, x) => sum + x * x, all), 0);
  const shift = units.length * Math.sqrt(squares / (snapshots.length * supercell.atoms.length));
  return Math.min(LARGE_MISFIT * Math.max(1, shift / SMALL_SHIFT), LARGEST_MISFIT);
}

export async function rowsFromSnapshots(
  given: readonly Snapshot[],
  file: string,
  yaml: PhonopyYaml,
  supercell: Supercell,
  signal?: AbortSignal,
): Promise<Rows> {
  const displaced = displacedOnes(given, supercell.sites.length, file);
  const snapshots = withPairsMerged(displaced);
  const counted = `${snapshots.length} independent snapshot${snapshots.length === 1 ? '' : 's'}`;
  let best;
  for await (const { supercell: own, rotations, notes } of symmetriesOf(yaml, supercell)) {
    if (best && own.firsts.length > MOST_PRIMITIVE) break;
    checkLimit(own.firsts.length, MOST_PRIMITIVE, 'atoms in the primitive cell', file);
    await breathe(signal);
    const fit = snapshots.length > 0 && fitted(snapshots, own, rotations);
    if (!fit && !best) {
      throw new InputError(
        `the force constants of this crystal are not determined by ${counted}`,
        `Add snapshots with other displacements: it needs at least ${Math.max(fewest(own, rotations), snapshots.length + 1)}, and several times as many for a small error.`,
        { file },
      );
    }
    if (!fit) break;
    if (!best || fit.asymmetry <= ASYMMETRIC) best = { ...fit, notes };
    if (fit.asymmetry <= ASYMMETRIC) break;
  }
  const { waves, solver, constants, residual, misfit, asymmetry, notes } = best!;
  if (asymmetry > UNEQUAL) {
    throw new InputError(
      `the forces break the symmetry of ${baseName(yaml.file)} by ${percent(asymmetry)}`,
      `Check that the atoms are in the same order. If the symmetry is lower than that of the atoms, give their magnetic moments in the yaml, or at least ${3 * supercell.firsts.length} snapshots.`,
      { file },
    );
  }
  if (!(misfit <= allowedMisfit(displaced, yaml))) {
    throw new InputError(
      `harmonic force constants with the symmetry of ${baseName(yaml.file)} miss ${percent(misfit)} of the forces`,
      'Check that the structure is relaxed, that the atoms are in the same order, and that the displacements are small.',
      { file },
    );
  }

  await breathe(signal);
  const errors = errorsOfFit(waves, solver, residual, DRAWS);
  const noise = Math.sqrt(waves.squared(errors[0]) / waves.squared(constants));
  // An asymmetry that is too slight to refuse does not shrink with more snapshots.
  const uncertainty = Math.max(noise, asymmetry);
  if (!(uncertainty <= USELESS)) {
    throw new InputError(
      `${counted} leave the force constants uncertain by ${percent(uncertainty)}`,
      'Add snapshots with other displacements.',
      { file },
    );
  }
  const drawn = (error: Field) => combined(constants, error, () => uncertainty / noise);
  const message = `The force constants are fitted to ${counted}. They miss ${percent(misfit)} of the forces, and are uncertain by ${percent(uncertainty)}.`;
  return {
    rows: rowsOf(waves, constants, supercell.firsts),
    draws: (uncertainty > NEGLIGIBLE ? errors : []).map((error) => ({
      rows: rowsOf(waves, drawn(error), supercell.firsts),
      factor: DRAW_FACTOR,
    })),
    notes: [info('force-constants-fitted', message), ...notes],
  };
}
