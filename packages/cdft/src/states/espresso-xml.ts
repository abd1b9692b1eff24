// data-file-schema.xml of a Quantum ESPRESSO save folder, which is in hartree and bohr.
import {
  type Atom,
  BOHR,
  dot,
  InputError,
  type Mat3,
  mat3,
  type Source,
  toReduced,
  type Vec3,
  vec3,
} from '@hall/core';
import { isWhole, minus, readLines, RYDBERG, scaled } from '@hall/core/internal';
import { applyOperation, reciprocalRotation } from '@hall/symmetry';
import { XMLParser } from 'fast-xml-parser';
import { applied } from '../setup/symmetry.js';
import type { Filling } from './fermi-level.js';
import type { DftOrbitals, OrbitalOperation } from './types.js';

export interface EspressoRun extends Omit<
  DftOrbitals,
  'name' | 'species' | 'notes' | 'read' | 'fermiEnergy'
> {
  readonly filling?: Filling;
  /** The file of each species. */
  readonly pseudopotentials: Readonly<Record<string, string>>;
  /** The plane waves of each k-point. */
  readonly counts: readonly number[];
}

/** Every child is a list, and attributes begin with @. */
type Parsed = Record<string, unknown>;

class Element {
  constructor(
    private readonly node: Parsed,
    private readonly file: string,
  ) {}

  all(name: string): Element[] {
    return ((this.node[name] as Parsed[] | undefined) ?? []).map((child) => new Element(child, this.file));
  }

  one(...path: string[]): Element {
    return path.reduce(
      (parent: Element, name) => parent.all(name)[0] ?? this.damaged(`<${name}> is missing`),
      this,
    );
  }

  text(attribute?: string): string | undefined {
    return this.node[attribute ? `@${attribute}` : '#text'] as string | undefined;
  }

  flag(name: string): boolean {
    return this.all(name)[0]?.text() === 'true';
  }

  numbers(count?: number, attribute?: string): number[] {
    const values = (this.text(attribute) ?? 'none').trim().split(/\s+/).map(Number);
    return values.every(Number.isFinite) && values.length === (count ?? values.length)
      ? values
      : this.damaged('an element lacks its numbers');
  }

  vector(): Vec3 {
    const values = this.numbers(3);
    return vec3((axis) => values[axis]);
  }

  counts(prefix: string): Vec3 {
    return vec3((axis) => this.numbers(1, `${prefix}${axis + 1}`)[0]);
  }

  damaged(problem: string): never {
    throw new InputError(
      `${problem}, so this is not the whole result of pw.x`,
      'Let pw.x, of version 6.2 or later, run to its end.',
      { file: this.file },
    );
  }
}

async function rootOf(source: Source): Promise<Element> {
  const text = (await readLines(source)).map((line) => line.text).join('\n');
  const parser = new XMLParser({
    ...{ ignoreAttributes: false, attributeNamePrefix: '@', removeNSPrefix: true, processEntities: false },
    ...{
      parseTagValue: false,
      alwaysCreateTextNode: true,
      isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    },
  });
  try {
    return new Element(parser.parse(text, true), source.name);
  } catch {
    return new Element({}, source.name).damaged('the XML is cut short or damaged');
  }
}

/** The sign of the translations has changed between versions, so the atoms decide it. */
function operationsOf(
  output: Element,
  atoms: readonly Atom[],
  reversal: 'always' | 'as marked',
): OrbitalOperation[] {
  const keepsAtoms = (operation: OrbitalOperation) =>
    atoms.every(({ species, position }) =>
      atoms.some(
        (other) =>
          other.species === species &&
          isWhole(minus(applyOperation(operation, position), other.position), 1e-4),
      ),
    );
  const listed = output
    .all('symmetries')
    .flatMap((all) => all.all('symmetry'))
    .filter((one) => one.one('info').text() === 'crystal_symmetry');
  const withSign = (sign: number) =>
    listed.flatMap((one) => {
      const numbers = one.one('rotation').numbers(9);
      const reversals =
        reversal === 'always' ? [false, true] : [one.one('info').text('time_reversal') === 'true'];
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
  if (basis.flag('gamma_only')) throw refuse('the run has Γ alone', 'Use a mesh (K_POINTS automatic).');

  const rows = ['a1', 'a2', 'a3'].map((name) => structure.one('cell', name).vector());
  const lattice: Mat3 = mat3((i, j) => BOHR * rows[i][j]);
  const atoms = structure
    .one('atomic_positions')
    .all('atom')
    .map((atom) => ({
      species: atom.text('name') ?? '',
      position: toReduced(scaled(atom.vector(), BOHR), lattice),
    }));
  const species = output.one('atomic_species').all('species');
  const spinors = bands.flag('noncolin');
  const isMagnetic = [
    ...species,
    ...root.all('input').flatMap((input) => input.one('atomic_species').all('species')),
  ].some((one) => one.all('starting_magnetization')[0]?.numbers(1)[0]);
  const operations = operationsOf(
    output,
    atoms,
    spinors && (isMagnetic || output.one('magnetization').flag('do_magnetization')) ? 'as marked' : 'always',
  );

  const [alat] = structure.numbers(1, 'alat');
  const points = bands.all('ks_energies');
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
      .numbers()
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
      : level && { levels: level.numbers().map((value) => 2 * RYDBERG * value) },
    energies: Array.from({ length: spins }, (_, spin) =>
      levels.map((all) => all.slice(spin * count, (spin + 1) * count)),
    ),
    pseudopotentials: Object.fromEntries(
      species.map((one) => [one.text('name'), one.one('pseudo_file').text()]),
    ),
    counts: points.map((point) => point.one('npw').numbers(1)[0]),
  };
}
