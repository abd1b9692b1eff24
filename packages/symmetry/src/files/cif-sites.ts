// The sites that a CIF lists, with their moments, before any operation is applied.
import {
  elementOf,
  InputError,
  type Mat3,
  mat3,
  norm,
  type Place,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { checkComponents, quoted } from '@hall/core/formats';
import { scaled } from '@hall/core/math';
import { FULLEST } from '../occupancy.js';
import { cifNumber } from './cif-numbers.js';
import { type CifBlock, type CifValue, isUnknown } from './cif-syntax.js';

export const DEGREE = Math.PI / 180;

/** How far in μB a listed moment may be from one that its site allows: rounding to two decimals. */
export const MOMENT_ROUNDING = 0.02;

export interface ListedAtom extends Place {
  readonly name: string;
  readonly species: string;
  readonly position: Vec3;
  readonly occupancy: number;
  readonly moment?: Vec3;
}

/** The columns of these tags, which must all be there and be equally long. */
export function requireColumns(block: CifBlock, tags: readonly string[], length?: number): CifValue[][] {
  return tags.map((tag) => {
    const column = block.column(tag);
    length ??= column?.length;
    if (column?.length && column.length === length) return column;
    throw new InputError(
      column?.length ? `${tag} has ${column.length} values where ${length} are needed` : `${tag} is missing`,
      'Give the cell and one loop of sites in fractional coordinates, and copy the file again if it is cut short.',
      column?.[0] ?? block.start,
    );
  });
}

const vectorIn = (columns: readonly CifValue[][], row: number, what: string): Vec3 =>
  checkComponents(
    vec3((axis) => cifNumber(columns[axis][row])),
    what,
    columns[0][row],
  );

/** The elements of a name such as `Fe/Co`, `(K,Na)` or `Fe0.5Co0.5`. The capitals of `OW` or `Mn1B` are no symbols. */
function elementsIn(label: string): Set<string> {
  const words = [...label.split(/[/,(]/), ...(label.match(/[A-Z][a-z](?![a-z])/g) ?? [])];
  const all = new Set(words.flatMap((word) => elementOf(word) ?? []));
  return /[/,]|.[A-Z][a-z]/.test(label) ? all : new Set();
}

/** Labels such as `Ow1` or `Fea` add letters to the element. Deuterium counts as hydrogen, and `Wat` is water's O. */
function speciesOf(value: CifValue): string {
  const label = value.text;
  const elements = [...elementsIn(label)];
  if (elements.length > 1) {
    throw new InputError(
      `${value.tag} is ${quoted(label)}, which names ${elements.join(' and ')}`,
      'Give each element of a site a row of its own, with its _atom_site_type_symbol and _atom_site_occupancy.',
      value,
    );
  }
  if (/^D(?![a-z])/i.test(label)) return 'H';
  if (/^Wat/i.test(label)) return 'O';
  return elementOf(label) ?? elementOf(label.slice(0, 2)) ?? elementOf(label.slice(0, 1)) ?? label;
}

function occupancyIn(value: CifValue | undefined, name: string): number {
  const occupancy = !value || isUnknown(value) ? 1 : cifNumber(value);
  if (occupancy >= 0 && occupancy <= FULLEST) return occupancy;
  throw new InputError(
    `site ${quoted(name)} has the occupancy ${occupancy}`,
    'Give the share of the site that the atom fills, from 0 to 1.',
    value,
  );
}

/** The three ways to give a moment, each with its conversion to the Cartesian frame. */
function momentForms(lattice: Mat3): [string[], (values: Vec3) => Vec3][] {
  const unitAxes = mat3((i, j) => lattice[i][j] / norm(lattice[i]));
  const { cos, sin } = Math;
  return [
    [['crystalaxis_x', 'crystalaxis_y', 'crystalaxis_z'], (values) => toCartesian(values, unitAxes)],
    [['cartn_x', 'cartn_y', 'cartn_z'], (values) => values],
    [
      ['spherical_modulus', 'spherical_polar', 'spherical_azimuthal'],
      ([size, ...angles]) => {
        const [polar, azimuth] = angles.map((angle) => angle * DEGREE);
        return scaled([sin(polar) * cos(azimuth), sin(polar) * sin(azimuth), cos(polar)], size);
      },
    ],
  ];
}

function momentsByLabel(block: CifBlock, lattice: Mat3, names: readonly string[]): Map<string, Vec3> {
  const moments = new Map<string, Vec3>();
  if (!block.findTag(/^_atom_site_moment_/)) return moments;
  const forms = momentForms(lattice);
  const [tags, convert] =
    forms.find(([[first]]) => block.findTag(RegExp(`^_atom_site_moment_${first}$`))) ?? forms[0];
  const [labels, ...columns] = requireColumns(
    block,
    ['label', ...tags].map((tag) => `_atom_site_moment_${tag}`),
  );
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  labels.forEach((label, row) => {
    const sites = counts.get(label.text) ?? 0;
    if (sites !== 1 || moments.has(label.text)) {
      throw new InputError(
        `the moment of ${quoted(label.text)} ${sites === 1 ? 'is given twice' : `belongs to ${sites} sites`}`,
        'Give each site its own label, and each moment the label of one site.',
        label,
      );
    }
    moments.set(label.text, convert(vectorIn(columns, row, 'the moment')));
  });
  return moments;
}

export function cifSites(block: CifBlock, lattice: Mat3): ListedAtom[] {
  const coordinates = requireColumns(
    block,
    [...'xyz'].map((axis) => `_atom_site_fract_${axis}`),
  );
  const optional = (tag: string): CifValue[] | undefined =>
    block.column(tag) && requireColumns(block, [tag], coordinates[0].length)[0];
  const types = optional('_atom_site_type_symbol');
  const labels = optional('_atom_site_label') ?? types ?? requireColumns(block, ['_atom_site_label'])[0];
  const occupancies = optional('_atom_site_occupancy');
  const moments = momentsByLabel(
    block,
    lattice,
    labels.map(({ text }) => text),
  );
  const flags = optional('_atom_site_calc_flag');
  return labels.flatMap(({ text: name, file, line }, row) => {
    // The coordinates of a dummy site mean nothing.
    if (flags?.[row].text.toLowerCase() === 'dum') return [];
    const occupancy = occupancyIn(occupancies?.[row], name);
    const species = speciesOf(types && !isUnknown(types[row]) ? types[row] : labels[row]);
    const position = vectorIn(coordinates, row, 'the position');
    return { file, line, name, species, position, occupancy, moment: moments.get(name) };
  });
}
