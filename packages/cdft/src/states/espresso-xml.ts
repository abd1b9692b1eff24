// data-file-schema.xml of a Quantum ESPRESSO save folder, which is in hartree and bohr.
import {
  BOHR,
  dot,
  InputError,
  mat3,
  RYDBERG,
  type Source,
  type Structure,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { checkLattice, scaled } from '@hall/core/math';
import { atomImages, POSITION_TOLERANCE, reciprocalRotation } from '@hall/symmetry';
import { applied } from '../setup/symmetry.js';
import type { Filling } from './fermi-level.js';
import type { DftOrbitals, OrbitalOperation } from './types.js';
import { type Element, rootOf } from './xml-elements.js';

export interface EspressoRun extends Omit<
  DftOrbitals,
  'name' | 'species' | 'notes' | 'read' | 'fermiEnergy'
> {
  readonly filling?: Filling;
  /** The file of each species. */
  readonly pseudopotentials: Readonly<Record<string, string>>;
  /** The plane waves of each k-point. */
  readonly counts: readonly number[];
  /** Whether the orbitals are real, and only one of G and −G is stored. */
  readonly isGammaOnly: boolean;
}

const symmetriesOf = (output: Element): Element[] =>
  output
    .all('symmetries')
    .flatMap((all) => all.all('symmetry'))
    .filter((one) => one.one('info').text() === 'crystal_symmetry');

const reversesTime = (symmetry: Element): boolean => symmetry.one('info').text('time_reversal') === 'true';

/** The sign of the translations has changed between versions, so the atoms decide it. */
function operationsOf(
  output: Element,
  crystal: Pick<Structure, 'lattice' | 'atoms'>,
  reversal: 'always' | 'as marked',
): OrbitalOperation[] {
  const imagesOf = atomImages(crystal);
  const keepsAtoms = (operation: OrbitalOperation) =>
    imagesOf(operation)?.every(({ distance }) => distance < POSITION_TOLERANCE);
  const listed = symmetriesOf(output);
  const withSign = (sign: number) =>
    listed.flatMap((one) => {
      const numbers = one.one('rotation').numbers(9);
      const reversals = reversal === 'always' ? [false, true] : [reversesTime(one)];
      return reversals.map((timeReversal) => ({
        rotation: mat3((i, j) => numbers[3 * i + j]),
        translation: scaled(one.one('fractional_translation').vector(), sign),
        timeReversal,
      }));
    });
  return (
    [withSign(-1), withSign(1)].find((operations) => operations.every(keepsAtoms)) ??
    output.damaged('a symmetry does not keep the atoms')
  );
}

/** The mesh that has the coordinates of these points along each axis. */
function meshOf(points: readonly Vec3[]): Pick<DftOrbitals, 'mesh' | 'shift'> {
  const values = [0, 1, 2].map((axis) =>
    points
      .map((k) => k[axis] - Math.floor(k[axis] + 1e-5))
      .sort((a, b) => a - b)
      .filter((x, i, all) => !(x - all[i - 1] < 1e-5)),
  );
  return {
    mesh: vec3((axis) => values[axis].length),
    shift: vec3((axis) => (values[axis][0] < 1e-5 ? 0 : values[axis][0])),
  };
}

const fileOf = (element: Element): string =>
  /^\P{Cc}+$/u.exec(element.text() ?? '')?.[0] ?? element.damaged('a species lacks its file');

/** In eV: one Fermi level, or one for each spin. */
function levelsOf(element: Element, spins: number): number[] {
  const levels = element.numbers().map((value) => 2 * RYDBERG * value);
  if (levels.length <= spins && levels.every((level) => Math.abs(level) < 1e6)) return levels;
  return element.damaged('the Fermi level is damaged');
}

export async function parseEspressoRun(source: Source): Promise<EspressoRun> {
  const root = (await rootOf(source)).one('espresso');
  const output = root.one('output');
  const [structure, bands, basis] = ['atomic_structure', 'band_structure', 'basis_set'].map((name) =>
    output.one(name),
  );
  const refuse = (problem: string, remedy: string) => new InputError(problem, remedy, { file: source.name });
  if (['uspp', 'paw'].some((name) => output.one('algorithmic_info').flag(name)))
    throw refuse(
      'the states are those of ultrasoft or PAW potentials, and lack their part near the nuclei',
      'Use norm-conserving ones, or give hall the files of pw2wannier90.',
    );

  const rows = ['a1', 'a2', 'a3'].map((name) => structure.one('cell', name).vector());
  const lattice = checkLattice(
    mat3((i, j) => BOHR * rows[i][j]),
    { file: source.name },
  );
  const atoms = structure
    .one('atomic_positions')
    .counted('atom', structure.text('nat'))
    .map((atom) => ({
      species: atom.text('name') ?? '',
      position: toReduced(scaled(atom.vector(), BOHR), lattice),
    }));
  const species = output.one('atomic_species').all('species');
  const pseudopotentials = Object.fromEntries(
    species.map((one) => [one.text('name'), fileOf(one.one('pseudo_file'))]),
  );
  if (bands.flag('lsda') && symmetriesOf(output).some(reversesTime))
    throw refuse('the symmetries of the run exchange its two spins', 'Run pw.x without use_spinflip.');
  const spinors = bands.flag('noncolin');
  const isMagnetic = [
    ...species,
    ...root.all('input').flatMap((input) => input.one('atomic_species').all('species')),
  ].some((one) => one.all('starting_magnetization')[0]?.numbers(1)[0]);
  const operations = operationsOf(
    output,
    // With symmetry_with_labels, an operation may take one label to another.
    {
      lattice,
      atoms: atoms.map(({ species, position }) => ({ species: pseudopotentials[species], position })),
    },
    spinors && (isMagnetic || output.one('magnetization').flag('do_magnetization')) ? 'as marked' : 'always',
  );

  const [alat] = structure.numbers(1, 'alat');
  const points = bands.counted('ks_energies', bands.all('nks')[0]?.text());
  const kPoints = points.map((point) =>
    vec3((axis) => dot(point.one('k_point').vector(), rows[axis]) / alat),
  );
  const spins = bands.flag('lsda') ? 2 : 1;
  const count = bands.one(spins === 2 ? 'nbnd_up' : 'nbnd').numbers(1)[0];
  const levels = points.map((point) =>
    point
      .one('eigenvalues')
      .numbers(spins * count)
      .map((energy) => 2 * RYDBERG * energy),
  );
  const [regular] = bands.one('starting_k_points').all('monkhorst_pack');
  const [listed, images] = [
    meshOf(kPoints),
    () =>
      meshOf(
        operations.flatMap((operation) => kPoints.map((k) => applied(reciprocalRotation(operation), k))),
      ),
  ];
  const [level] = ['two_fermi_energies', 'fermi_energy'].flatMap((name) => bands.all(name));
  const occupied = (spin: number) =>
    points[0]
      .one('occupations')
      .numbers(spins * count)
      .slice(spin * count, (spin + 1) * count)
      .filter((share) => share > 0.25).length;
  const isFixed = bands.all('occupations_kind')[0]?.text() === 'fixed';
  return {
    ...{ lattice, atoms, spinors, operations, kPoints },
    ...(regular
      ? {
          mesh: regular.counts('nk'),
          shift: vec3((axis) => regular.counts('k')[axis] / (2 * regular.counts('nk')[axis])),
        }
      : listed.mesh[0] * listed.mesh[1] * listed.mesh[2] === kPoints.length
        ? listed
        : images()),
    grid: basis.one('fft_smooth').counts('nr'),
    filling: isFixed
      ? { full: Array.from({ length: spins }, (_, spin) => occupied(spin)) }
      : level && { levels: levelsOf(level, spins) },
    energies: Array.from({ length: spins }, (_, spin) =>
      levels.map((all) => all.slice(spin * count, (spin + 1) * count)),
    ),
    pseudopotentials,
    isGammaOnly: basis.flag('gamma_only'),
    counts: points.map((point) => point.one('npw').numbers(1)[0]),
  };
}
