// Writes a structure for other programs. Each format reads back through parseStructure.
import {
  determinant,
  dot,
  elementOf,
  InputError,
  mat3,
  norm,
  type Note,
  type Structure,
  toReduced,
} from '@hall/core';
import { quoted } from '@hall/core/formats';
import { scaled } from '@hall/core/math';
import { checkStructure } from '../check-structure.js';
import { occupantsOf, requireOrdered } from '../occupancy.js';
import { decimal, degrees, row, safeName } from './columns.js';
import { encodePwInput } from './encode-pw.js';

export type StructureFormat = 'mcif' | 'poscar' | 'pw';

export interface StructureFile {
  /** Of its name, such as `.mcif`. */
  readonly ending: string;
  readonly text: string;
  readonly notes: readonly Note[];
}

/** With elements for species, and a name that is safe in any comment. */
type Plain = Required<Pick<Structure, 'name' | 'lattice' | 'atoms' | 'moments'>>;

const file = (ending: string, lines: readonly string[]): StructureFile => ({
  ending,
  text: `${lines.join('\n')}\n`,
  notes: [],
});

/** The same crystal on right-handed vectors, which CIF and VASP need. */
function rightHanded(structure: Plain): Plain {
  if (determinant(structure.lattice) > 0) return structure;
  return {
    ...structure,
    lattice: mat3((i, j) => -structure.lattice[i][j]),
    atoms: structure.atoms.map((atom) => ({ ...atom, position: scaled(atom.position, -1) })),
  };
}

/** Every atom is listed, in the group P1. The occupants of a site have a row each. */
function mcif(structure: Plain): StructureFile[] {
  const { name, lattice, atoms, moments } = rightHanded(structure);
  const units = mat3((i, j) => lattice[i][j] / norm(lattice[i]));
  const loop = (prefix: string, tags: string[], rows: string[]) =>
    rows.length > 0 ? ['', 'loop_', ...tags.map((tag) => prefix + tag), ...rows] : [];
  const isOrdered = atoms.every(({ occupants }) => !occupants);
  const listed = atoms
    .flatMap((site, i) => occupantsOf(site, moments[i]).map((one) => ({ ...one, position: site.position })))
    .map((atom, i) => ({ ...atom, label: `${atom.species}${i + 1}` }));
  const axes = (prefix: string) => [...'xyz'].map((axis) => prefix + axis);
  return [
    file('.mcif', [
      `# ${name}`,
      'data_structure',
      ...[...'abc'].map((axis, i) => `_cell_length_${axis} ${decimal(norm(lattice[i]))}`),
      ...['alpha', 'beta', 'gamma'].map(
        (angle, i) =>
          `_cell_angle_${angle} ${degrees(Math.acos(dot(units[(i + 1) % 3], units[(i + 2) % 3])))}`,
      ),
      ...loop('_space_group_symop_magn_operation.', ['id', 'xyz'], ['1 x,y,z,+1']),
      ...loop('_space_group_symop_magn_centering.', ['id', 'xyz'], ['1 x,y,z,+1']),
      ...loop(
        '_atom_site_',
        ['label', 'type_symbol', ...axes('fract_'), ...(isOrdered ? [] : ['occupancy'])],
        listed.map(
          ({ label, species, position, occupancy }) =>
            `${label} ${species} ${row(position)}${isOrdered ? '' : ` ${Number(occupancy.toPrecision(8))}`}`,
        ),
      ),
      ...loop(
        '_atom_site_moment.',
        ['label', ...axes('crystalaxis_')],
        listed.flatMap(({ label, moment }) =>
          norm(moment) > 0 ? [`${label} ${row(toReduced(moment, units), 6)}`] : [],
        ),
      ),
    ]),
  ];
}

/** Atoms are grouped by element, in the order of their first appearance. */
function poscar(structure: Plain): StructureFile[] {
  const { name, lattice, atoms, moments } = rightHanded(structure);
  const elements = [...new Set(atoms.map(({ species }) => species))];
  const groups = elements.map((element) =>
    atoms.flatMap(({ species }, index) => (species === element ? [index] : [])),
  );
  const order = groups.flat();
  return [
    file('.POSCAR', [
      name,
      '1.0',
      ...lattice.map((vector) => row(vector)),
      elements.join(' '),
      groups.map(({ length }) => length).join(' '),
      'Direct',
      ...order.map((index) => row(atoms[index].position)),
    ]),
    file('.INCAR', [
      'LNONCOLLINEAR = .TRUE.',
      'LSORBIT = .TRUE.',
      `MAGMOM = ${order.map((index) => row(moments[index], 6)).join(' \\\n         ')}`,
    ]),
  ];
}

const pw = (structure: Plain): StructureFile[] => [{ ending: '.pw.in', ...encodePwInput(structure) }];

const WRITERS = new Map([
  ['mcif', mcif],
  ['poscar', poscar],
  ['pw', pw],
]);

function asElement<Named extends { readonly species: string }>(named: Named): Named {
  const species = elementOf(named.species);
  if (species) return { ...named, species };
  throw new InputError(`${quoted(named.species)} is no element`, 'Name each atom by its element.');
}

/** An mcif, a POSCAR with its INCAR, or a pw.x input. Only an mcif can hold disordered sites. */
export function encodeStructure(structure: Structure, format: StructureFormat): StructureFile[] {
  checkStructure(structure);
  const write = WRITERS.get(format);
  if (!write)
    throw new InputError(
      `there is no format ${quoted(String(format))}`,
      `Choose from ${[...WRITERS.keys()].join(', ')}.`,
    );
  if (format !== 'mcif')
    requireOrdered(
      structure,
      format === 'pw' ? 'a pw.x input' : 'a POSCAR',
      'An mcif keeps the occupancies.',
    );
  const atoms = structure.atoms.map((site) => ({
    ...asElement(site),
    occupants: site.occupants?.map(asElement),
  }));
  return write({
    name: safeName(structure.name),
    lattice: structure.lattice,
    atoms,
    moments: structure.moments ?? atoms.map(() => [0, 0, 0]),
  });
}
