// ALAMODE's BORN: ε∞, then Z for every atom of the primitive cell, in three rows each.
import { InputError, mat3, type Structure } from '@hall/core';
import { type Line, numbersOf, withoutComment, wordsOf } from '@hall/core/formats';
import { COULOMB } from '../constants.js';
import type { CheckedBorn } from '../files/born.js';
import { expandedBorn } from '../files/born-file.js';

const FORM = "Give ALAMODE's form: ε∞, then Z for every atom of the primitive cell, in three rows each.";

/** `xmlName` is the file of the crystal. */
export function bornOf(lines: readonly Line[], crystal: Structure, xmlName: string): Promise<CheckedBorn> {
  const { file } = lines[0];
  const numbers = lines.flatMap((line) => {
    const words = wordsOf(withoutComment(line.text));
    if (words.length % 3 === 0) return numbersOf(words, words.length, 'a row of a tensor', line);
    throw new InputError('this line is not a row of a tensor', FORM, line);
  });
  const count = crystal.atoms.length;
  if (numbers.length !== 9 * (count + 1)) {
    const problem = `there are ${numbers.length} numbers, but the ${count} atoms of ${xmlName} need ${9 * (count + 1)}`;
    throw new InputError(problem, FORM, { file });
  }
  const tensor = (index: number) => mat3((i, j) => numbers[9 * index + 3 * i + j]);
  const charges = crystal.atoms.map((_, atom) => tensor(atom + 1));
  // The file does not name its atoms, so only symmetry can show that they are in another order.
  return expandedBorn(
    { charges, dielectric: tensor(0), place: { file } },
    { cell: crystal, cellFile: xmlName, coulomb: COULOMB },
  );
}
