// The <Structure> and <Symmetry> of ALAMODE's XML, as a primitive cell and the place of every atom in the crystal.
import {
  type Atom,
  BOHR,
  InputError,
  inverse,
  type Mat3,
  matrixProduct,
  norm,
  toCartesian,
  vec3,
  type Vec3,
} from '@hall/core';
import { checkCell, quoted, vectorOf, wordsOf } from '@hall/core/formats';
import { minus, rounded, Tiling } from '@hall/core/math';
import { checkPosition } from '../files/limits.js';
import { supercellMatrix } from './primitive.js';
import type { Tag } from './scanner.js';

/** In Å: how far a translation may leave an atom from its copy. ALAMODE's default is 0.001 in reduced units. */
const MISFIT = 0.03;

const REMEDY = 'Give the XML file as ALAMODE wrote it.';

export interface AlamodeCrystal {
  readonly lattice: Mat3;
  readonly dimensions: 2 | 3;
  readonly atoms: readonly Atom[];
  readonly supercell: Mat3;
  /** For each atom of the supercell, the primitive atom of which it is a copy, and its cell. */
  readonly sites: readonly { readonly atom: number; readonly cell: Vec3 }[];
  /** For each primitive atom, the cell of the copy from which the file's force constants start. */
  readonly origins: readonly Vec3[];
}

/** `tags` are all those before the force constants. */
export function crystalOf(tags: readonly Tag[], file: string): AlamodeCrystal {
  const named = (name: string) => tags.filter((tag) => tag.name === name);
  const one = (name: string): Tag => {
    const found = named(name);
    if (found.length === 1) return found[0];
    throw new InputError(`<${name}> occurs ${found.length} times`, REMEDY, found[1] ?? { file });
  };
  const vector = (tag: Tag, factor = 1) => vectorOf(wordsOf(tag.text), `<${tag.name}>`, tag, factor);
  const [a1, a2, a3] = ['a1', 'a2', 'a3'].map((name) => vector(one(name), BOHR));
  const periods = checkCell([a1, a2, a3], one('a1'));

  const listed = named('pos');
  const stated = one('NumberOfAtoms');
  if (Number(stated.text) !== listed.length || listed.length === 0)
    throw new InputError(`${listed.length} atoms are listed, not ${stated.text}`, REMEDY, stated);
  const places = listed.map((tag, at) => {
    const { index, element } = tag.attributes;
    if (Number(index) === at + 1 && element)
      return { species: element, position: checkPosition(vector(tag), tag) };
    throw new InputError(`this should be atom ${at + 1}, with its element`, REMEDY, tag);
  });

  const copies = copiesOf(named('map'), one('NumberOfTranslations'), places.length);
  const translations = copies[0].map((copy) => minus(places[copy].position, places[copies[0][0]].position));
  const supercell = supercellMatrix(periods, translations);
  if (!supercell) throw new InputError('the translations form no lattice', REMEDY, one('Translations'));
  const lattice = matrixProduct(inverse(supercell), periods);
  const reduced = places.map(({ position }) => toCartesian(position, supercell));
  const atoms = copies.map(([first]) => ({
    species: places[first].species,
    position: vec3((axis) => reduced[first][axis] - Math.floor(reduced[first][axis] + 1e-9)),
  }));

  const tiling = new Tiling(supercell);
  const taken = new Set<string>();
  const sites = places.map(({ species }, at) => {
    const atom = copies.findIndex((list) => list.includes(at));
    const offset = minus(reduced[at], atoms[atom].position);
    const cell = rounded(offset);
    taken.add(`${atom} ${tiling.locate(cell).copy}`);
    const fits = norm(toCartesian(minus(offset, cell), lattice)) < MISFIT;
    if (fits && species === atoms[atom].species && taken.size === at + 1) return { atom, cell };
    throw new InputError(`no translation takes atom ${copies[atom][0] + 1} to this one`, REMEDY, listed[at]);
  });
  const dimensions = dimensionsOf(named('Periodicity')[0], supercell);
  return {
    lattice,
    dimensions,
    atoms,
    supercell,
    sites,
    origins: copies.map(([first]) => sites[first].cell),
  };
}

/** The atoms of the supercell, from 0, by primitive atom and translation. */
function copiesOf(maps: readonly Tag[], stated: Tag, atomCount: number): number[][] {
  const count = Number(stated.text);
  if (maps.length !== atomCount || !(Number.isInteger(count) && count > 0 && atomCount % count === 0)) {
    throw new InputError(
      `${quoted(stated.text)} translations and ${maps.length} <map> entries do not fit ${atomCount} atoms`,
      REMEDY,
      stated,
    );
  }
  const copies = Array.from({ length: atomCount / count }, () => new Array<number>(count).fill(-1));
  const unmapped = new Set(maps.keys());
  for (const tag of maps) {
    const [atom, shift, copy] = [tag.attributes.atom, tag.attributes.tran, tag.text].map(
      (x) => Number(x) - 1,
    );
    if (copies[atom]?.[shift] !== -1 || !unmapped.delete(copy))
      throw new InputError('this <map> is out of range or repeats another', REMEDY, tag);
    copies[atom][shift] = copy;
  }
  return copies;
}

function dimensionsOf(periodicity: Tag | undefined, supercell: Mat3): 2 | 3 {
  const flags = periodicity && wordsOf(periodicity.text).join(' ');
  if (flags === undefined || flags === '1 1 1') return 3;
  if (flags === '1 1 0' && supercell[2].join() === '0,0,1' && !supercell[0][2] && !supercell[1][2]) return 2;
  throw new InputError(
    `the periodicity ${quoted(flags)} is neither that of a crystal nor that of a sheet`,
    'Fit the force constants with PERIODIC = 1 1 1, or 1 1 0.',
    periodicity,
  );
}
