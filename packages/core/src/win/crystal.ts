// The lattice and the atoms of seed.win.
import { InputError } from '../errors.js';
import { type Mat3, mat3, toReduced } from '../geometry.js';
import type { Atom } from '../model.js';
import { checkCell } from '../text/bounds.js';
import { vectorOf, wordsOf } from '../text/lines.js';
import { splitUnit, type WinEntries } from './syntax.js';
import { valueWords } from './values.js';

export function winLattice(entries: WinEntries): Mat3 | undefined {
  const block = entries.block('unit_cell_cart');
  if (!block) return undefined;
  const { toAngstrom, lines } = splitUnit(block.lines);
  const unit = toAngstrom === 1 ? 'Å' : 'bohr';
  const rows = lines.map((line) =>
    vectorOf(valueWords(line, 3, [unit]), 'a lattice vector', line, toAngstrom),
  );
  if (rows.length !== 3) {
    throw new InputError(`unit_cell_cart has ${rows.length} vectors`, 'Give three, one on each line.', block);
  }
  return checkCell(
    mat3((i, j) => rows[i][j]),
    block,
  );
}

/** Cartesian positions need the lattice, which may come from another file. */
export function winAtoms(entries: WinEntries): (lattice: Mat3) => Atom[] | undefined {
  const reduced = entries.block('atoms_frac');
  const cartesian = entries.block('atoms_cart');
  if (reduced && cartesian)
    throw new InputError('both atoms_frac and atoms_cart are given', 'Keep one.', cartesian);
  const block = reduced ?? cartesian;
  if (!block) return () => undefined;
  const { toAngstrom, lines } = cartesian ? splitUnit(block.lines) : { toAngstrom: 1, lines: block.lines };
  const atoms = lines.map((line) => {
    // Like Wannier90, ignore what follows the position, such as flags copied from a relaxation.
    const [species, ...words] = wordsOf(line.text);
    const position = /,\d/.test(line.text) && !line.text.includes('.') ? words : words.slice(0, 3);
    return { species, position: vectorOf(position, `the position of ${species}`, line, toAngstrom) };
  });
  return (lattice) =>
    reduced ? atoms : atoms.map((atom) => ({ ...atom, position: toReduced(atom.position, lattice) }));
}
