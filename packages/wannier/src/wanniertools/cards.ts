// The cards LATTICE, ATOM_POSITIONS, PROJECTORS, WANNIER_CENTRES and KPATH_BULK.
import {
  type Atom,
  BOHR,
  elementOf,
  InputError,
  type Mat3,
  MAX_ORBITALS,
  type PathSegment,
  type Place,
  toCartesian,
  toReduced,
  type Vec3,
} from '@hall/core';
import { checkCell, type Line, quoted, vectorOf } from '@hall/core/formats';
import { scaled } from '@hall/core/math';
import { Card } from './syntax.js';

export interface Projector {
  readonly atom: number;
  /** As written. WannierTools needs only their number. */
  readonly name: string;
}

export interface Cards {
  readonly lattice: Mat3;
  readonly atoms: readonly Atom[];
  /** One for each orbital, without spin. */
  readonly projectors: readonly Projector[];
  readonly projectorsPlace: Place;
  /** Cartesian, in Å, one for each function. */
  readonly centres?: readonly Vec3[];
  readonly path?: PathSegment[];
}

function requireCard(lines: readonly Line[], name: string, pattern = new RegExp(`^${name}$`, 'i')): Card {
  const card = Card.find(lines, pattern);
  if (card) return card;
  throw new InputError(`there is no ${name} card`, 'Check that this is a whole input of WannierTools.', {
    file: lines[0].file,
  });
}

const isDirect = (card: Card): boolean =>
  card.choice(/^(d|f|cry)/i, /^[ck](?!ry)/i, 'the kind of coordinates', 'Write Direct or Cartesian.');

/** A fault in a card that the model does not need gives undefined. */
function unlessFaulty<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** WannierTools gives row i to atom i whatever its label, which leaves open the order that the Hamiltonian has. */
function checkLabels(rows: readonly { label: string; place: Place }[], atoms: readonly Atom[]): void {
  const kindOf = (label: string): string => elementOf(label) ?? label.toLowerCase();
  const listed = rows.map(({ label }) => kindOf(label));
  const placed = atoms.map(({ species }) => kindOf(species));
  const at = listed.findIndex((kind, atom) => kind !== placed[atom]);
  if (at < 0 || listed.toSorted().join() !== placed.toSorted().join()) return;
  throw new InputError(
    `row ${at + 1} of PROJECTORS is for ${quoted(rows[at].label)}, but atom ${at + 1} is ${quoted(atoms[at].species)}`,
    'List the atoms of both cards in the order of the functions in the Hamiltonian.',
    rows[at].place,
  );
}

function projectorsOf(card: Card, atoms: readonly Atom[]): Projector[] {
  const counts = card.counts(atoms.length, 'the number of projectors on each atom', 0);
  const total = counts.reduce((sum, count) => sum + count);
  if (total < 1 || total > MAX_ORBITALS)
    throw new InputError(`there are ${total} projectors`, `Give from 1 to ${MAX_ORBITALS}.`, card.place);
  const rows = counts.map((count, atom) => {
    const [label, ...names] = card.words(1 + count, `the projectors of atom ${atom + 1}`);
    return { label, names, place: card.place };
  });
  checkLabels(rows, atoms);
  return rows.flatMap(({ names }, atom) => names.map((name) => ({ atom, name })));
}

function pathOf(card: Card): PathSegment[] {
  const [count] = card.counts(1, 'the number of lines', 1);
  return Array.from({ length: count }, () => {
    const words = card.words(8, 'a line of the path');
    const [from, to] = [0, 4].map((at) => ({
      label: words[at],
      k: vectorOf(words.slice(at + 1, at + 4), 'a k-point', card.place),
    }));
    return { from, to };
  });
}

/** Cartesian coordinates have the unit of the lattice. */
export function readCards(lines: readonly Line[], spins: 1 | 2): Cards {
  const cell = requireCard(lines, 'LATTICE');
  const { place } = cell;
  const unit = cell.choice(/ang/i, /^(bohr|a\.?u)/i, 'the unit', 'Write Angstrom or Bohr.') ? 1 : BOHR;
  const [a, b, c] = [1, 2, 3].map((axis) => cell.vector(`lattice vector ${axis}`, unit));
  const lattice = checkCell([a, b, c], place);

  const positions = requireCard(lines, 'ATOM_POSITIONS');
  const [count] = positions.counts(1, 'the number of atoms', 1);
  const direct = isDirect(positions);
  const atoms = Array.from({ length: count }, (_, index): Atom => {
    const { name, vector } = positions.point(`the position of atom ${index + 1}`);
    return { species: name, position: direct ? vector : toReduced(scaled(vector, unit), lattice) };
  });

  const orbitals = requireCard(lines, 'PROJECTORS', /^PROJECTORS?$/i);
  const projectorsPlace = orbitals.place;
  const projectors = projectorsOf(orbitals, atoms);

  const listed = Card.find(lines, /^WANNIER_CENT(RE|ER)S$/i);
  const reduced = listed && isDirect(listed);
  const size = spins * projectors.length;
  const centres =
    listed &&
    Array.from({ length: size }, (_, index) => {
      const vector = listed.vector(`centre ${index + 1} of ${size}`);
      return reduced ? toCartesian(vector, lattice) : scaled(vector, unit);
    });

  const path = Card.find(lines, /^KPATH_BULK$/i);
  return {
    lattice,
    atoms,
    projectors,
    projectorsPlace,
    centres,
    path: path && unlessFaulty(() => pathOf(path)),
  };
}
