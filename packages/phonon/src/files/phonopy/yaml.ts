// The cells in phonopy's yaml files, and the forces, force constants and charges that they may hold.
import { InputError, type Mat3, type Source, transpose, type Vec3 } from '@hall/core';
import { checkCell, readLines, RESTORE_FILE } from '@hall/core/formats';
import { isMat3 } from '@hall/core/math';
import { CORE_SCHEMA, load, YAMLException } from 'js-yaml';
import { diagonal, product, times } from '../blocks.js';
import type { ListedBorn } from '../born-file.js';
import { checkPosition, LARGEST_VALUE } from '../limits.js';
import type { Cell, Site } from '../sites.js';
import type { Displacement, ForceSets, Snapshot } from './force-files.js';
import { sitesOfForces } from './mixtures.js';
import { type Units, unitsOf } from './units.js';

/** Cells are in Å; displacements, forces and force constants are in the file's `units`. */
export interface PhonopyYaml extends ForceSets {
  readonly file: string;
  readonly units: Units;
  /** Of the symmetry search, in Å. */
  readonly tolerance: number;
  /** It has no atoms if the file gives `primitive_matrix` alone. */
  readonly primitive: Cell;
  readonly supercell: Cell;
  /** Empty unless they move one atom at a time. Their forces are empty if the file has none. */
  readonly displacements: readonly Displacement[];
  /** Empty unless the file has their forces. */
  readonly snapshots: readonly Snapshot[];
  /** Of a virtual crystal: the site of each force that VASP gives. */
  readonly forceSites?: readonly number[];
  /** A row for each atom of the primitive cell or of the supercell. */
  readonly forceConstants?: readonly (readonly Mat3[])[];
  readonly born?: ListedBorn;
}

/** phonopy's, in the file's unit of length. */
export const DEFAULT_TOLERANCE = 1e-5;

const isNumber = (value: unknown): value is number =>
  typeof value === 'number' && Math.abs(value) <= LARGEST_VALUE;
const isPositive = (value: unknown): value is number => isNumber(value) && value > 0;
const isCount = (value: unknown): value is number => isPositive(value) && Number.isInteger(value);
const isTriple = (value: unknown): value is unknown[] => Array.isArray(value) && value.length === 3;
const isVec3 = (value: unknown): value is Vec3 => isTriple(value) && value.every(isNumber);
const isText = (value: unknown): value is string => typeof value === 'string';
const isMoment = (value: unknown): value is number | Vec3 => isNumber(value) || isVec3(value);
const isList = (value: unknown): value is unknown[] => Array.isArray(value) && value.length > 0;
const listOf =
  <Item>(isItem: (value: unknown) => value is Item) =>
  (value: unknown): value is Item[] =>
    isList(value) && value.every(isItem);

/** A place in the document, whose values are checked as they are taken. */
class Entry {
  constructor(
    private readonly value: unknown,
    readonly file: string,
    private readonly path: readonly string[] = [],
  ) {}

  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  at(key: string): Entry {
    return new Entry((this.value as Record<string, unknown> | undefined)?.[key], this.file, [
      ...this.path,
      key,
    ]);
  }

  items(): Entry[] {
    return this.required(isList).map(
      (item, at) => new Entry(item, this.file, [...this.path, `entry ${at + 1}`]),
    );
  }

  required<Value>(is: (value: unknown) => value is Value): Value {
    if (is(this.value)) return this.value;
    throw new InputError(
      `"${this.path.join(': ')}" is ${this.exists ? 'incomplete or damaged' : 'missing'}`,
      'Give phonopy_params.yaml, phonopy_disp.yaml or phonopy.yaml as phonopy wrote it.',
      { file: this.file },
    );
  }

  optional<Value>(is: (value: unknown) => value is Value): Value | undefined {
    return this.exists ? this.required(is) : undefined;
  }
}

async function documentOf(source: Source, signal?: AbortSignal): Promise<Entry> {
  const lines = await readLines(source, { signal });
  try {
    return new Entry(load(lines.map(({ text }) => text).join('\n'), { schema: CORE_SCHEMA }), source.name);
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new InputError(
      `this is not valid YAML: ${error.reason}`,
      RESTORE_FILE,
      lines[error.mark?.line] ?? lines.at(-1),
    );
  }
}

function cellOf(
  entry: Entry,
  { length }: Pick<Units, 'length'>,
  [list, place] = ['points', 'coordinates'],
): Cell {
  const points = entry.at(list).items();
  if (points.some((point) => (point.at('weight').optional(isNumber) ?? 1) !== 1)) {
    throw new InputError(
      'several atoms share a site, each with a weight',
      'Let phonopy merge them into one mixed site.',
      { file: entry.file },
    );
  }
  const siteOf = (point: Entry): Site => ({
    species: point.at('extended_symbol').optional(isText) ?? point.at('symbol').required(isText),
    position: checkPosition(point.at(place).required(isVec3), { file: entry.file }),
    mass: point.at('mass').optional(isNumber),
    moment: point.at('magnetic_moment').optional(isMoment),
  });
  return {
    lattice: checkCell(times(entry.at('lattice').required(isMat3), length), { file: entry.file }),
    atoms: points.map(siteOf),
  };
}

function primitiveOf(root: Entry, units: Units): Cell {
  if (root.at('primitive_cell').exists) return cellOf(root.at('primitive_cell'), units);
  const columns = root.at('primitive_matrix').optional(isMat3) ?? diagonal(1);
  return { lattice: product(transpose(columns), cellOf(root.at('unit_cell'), units).lattice), atoms: [] };
}

function displacementsOf(list: Entry): Displacement[] {
  if (!list.at('0').at('atom').exists) return [];
  return list.items().map((entry) => ({
    atom: entry.at('atom').required(isCount) - 1,
    shift: entry.at('displacement').required(isVec3),
    forces: entry.at('forces').optional(listOf(isVec3)) ?? [],
  }));
}

/** Under `dataset`, or in older versions as a displacement and a force for each atom under `displacements`. */
function snapshotsOf(root: Entry): Snapshot[] {
  const [dataset, older] = [root.at('dataset'), root.at('displacements')];
  const flat = (vectors: readonly Vec3[]) => Float64Array.from(vectors.flat());
  if (dataset.at('forces').exists) {
    const [shifts, forces] = ['displacements', 'forces'].map((key) =>
      dataset
        .at(key)
        .items()
        .map((snapshot) => flat(snapshot.required(listOf(isVec3)))),
    );
    if (shifts.length === forces.length)
      return shifts.map((own, at) => ({ shifts: own, forces: forces[at] }));
    throw new InputError(
      `there are ${shifts.length} snapshots of displacements, and ${forces.length} of forces`,
      RESTORE_FILE,
      { file: root.file },
    );
  }
  if (!older.at('0').at('0').at('force').exists) return [];
  return older.items().map((snapshot) => {
    const vectors = (key: string) => flat(snapshot.items().map((atom) => atom.at(key).required(isVec3)));
    return { shifts: vectors('displacement'), forces: vectors('force') };
  });
}

function forceConstantsOf(entry: Entry, columns: number): Mat3[][] | undefined {
  if (!entry.exists) return undefined;
  const rows = entry.at('shape').at('0').required(isCount);
  const isWhole = (value: unknown): value is Mat3[] =>
    listOf(isMat3)(value) && value.length === rows * columns;
  const blocks = entry.at('elements').required(isWhole);
  return Array.from({ length: rows }, (_, row) => blocks.slice(row * columns, (row + 1) * columns));
}

/** Later versions of phonopy keep the charges under `nac`. */
function bornOf(root: Entry): ListedBorn | undefined {
  const holder = root.at('nac').exists ? root.at('nac') : root;
  const charges = holder.at('born_effective_charge').optional(listOf(isMat3));
  if (!charges) return undefined;
  const factor =
    holder.at('unit_conversion_factor').optional(isNumber) ??
    root.at('phonopy').at('nac_unit_conversion_factor').optional(isNumber);
  return {
    factor,
    charges,
    dielectric: holder.at('dielectric_constant').required(isMat3),
    place: { file: root.file },
  };
}

export async function parsePhonopyYaml(source: Source, signal?: AbortSignal): Promise<PhonopyYaml> {
  const root = await documentOf(source, signal);
  const [file, header, physical] = [source.name, root.at('phonopy'), root.at('physical_unit')];
  const nameIn = (entry: Entry) => entry.optional(isText)?.toLowerCase();
  const calculator =
    nameIn(header.at('calculator')) ?? nameIn(header.at('configuration').at('calculator')) ?? 'vasp';
  const units = unitsOf(
    { calculator, length: nameIn(physical.at('length')), stiffness: nameIn(physical.at('force_constants')) },
    { file },
  );
  const supercell = cellOf(root.at('supercell'), units);
  const constituents = root
    .at('supercell')
    .at('points')
    .items()
    .map((point) => point.at('mixture').optional(isList)?.length ?? 1);
  const isVirtual = calculator === 'vasp' && constituents.some((count) => count > 1);
  return {
    file,
    units,
    tolerance: (header.at('symmetry_tolerance').optional(isPositive) ?? DEFAULT_TOLERANCE) * units.length,
    primitive: primitiveOf(root, units),
    supercell,
    displacements: displacementsOf(root.at('displacements')),
    snapshots: snapshotsOf(root),
    forceSites: isVirtual ? sitesOfForces(supercell.atoms, constituents) : undefined,
    forceConstants: forceConstantsOf(root.at('force_constants'), supercell.atoms.length),
    born: bornOf(root),
  };
}

/** The supercell in the disp.yaml of phonopy 1, which states no unit. It is taken in Å. */
export async function parseDispYaml(source: Source, signal?: AbortSignal): Promise<Cell> {
  const root = await documentOf(source, signal);
  return cellOf(root, { length: 1 }, root.at('atoms').exists ? ['atoms', 'position'] : undefined);
}
