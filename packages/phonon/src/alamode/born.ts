// ALAMODE's BORN: ε∞, then Z for every atom of the primitive cell, in three rows each.
import { InputError, mat3, type Note, type Structure } from '@hall/core';
import { numbersOf, warning, withoutComment, wordsOf, type Line } from '@hall/core/internal';
import { COULOMB } from '../constants.js';
import { largest, rotated, shown, subtracted } from '../files/blocks.js';
import { checkedBorn, DOUBTFUL, GROSS, LEAST_CHARGE } from '../files/born.js';
import type { BornCharges } from '../model.js';
import { siteOperations } from '../scph/site-operations.js';

const FORM = "Give ALAMODE's form: ε∞, then Z for every atom of the primitive cell, in three rows each.";

/** `xmlName` is the file of the crystal. */
export async function bornOf(
  lines: readonly Line[],
  crystal: Structure,
  xmlName: string,
): Promise<{ born: BornCharges; notes: Note[] }> {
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
  const { born, notes } = checkedBorn({ charges, dielectric: tensor(0), coulomb: COULOMB }, count, { file });

  // The file does not name its atoms, so only symmetry can show that they are in another order.
  const misfits = (await siteOperations(crystal)).flatMap(({ cartesian, images }) =>
    charges.map((charge, atom) => subtracted(rotated(charge, cartesian), charges[images[atom].atom])),
  );
  const share = largest(misfits) / Math.max(largest(charges), LEAST_CHARGE);
  const problem = `Born charges break the symmetry of ${xmlName} by ${shown(largest(misfits))} e`;
  const remedy = `List them in its order of atoms: ${crystal.atoms
    .map(({ species, position }) => `${species} (${position.map((x) => Number(x.toFixed(4))).join(', ')})`)
    .join(', ')}.`;
  if (share > GROSS) throw new InputError(`the ${problem}`, remedy, { file });
  if (share > DOUBTFUL) notes.push(warning('born-asymmetric', `The ${problem}. ${remedy}`));
  return { born, notes };
}
