// phonopy's BORN: e²/4πε₀ or any text, then ε∞, then Z of the inequivalent atoms, each on one line.
import { info, InputError, mat3, type Mat3, parseFortranNumber, type Place, type Source } from '@hall/core';
import { numbersOf, readLines, withoutComment, wordsOf } from '@hall/core/formats';
import { averaged, largest, rotated, shown, subtracted } from './blocks.js';
import { checkedBorn, type CheckedBorn, GROSS, LEAST_CHARGE } from './born.js';
import { type Cell, type Site, siteOperations, symmetryReadings } from './sites.js';

export interface ListedBorn {
  /** e²/4πε₀ in the units of the force calculator, if it is stated. */
  readonly factor?: number;
  readonly dielectric: Mat3;
  /** Of all atoms, or of the first of each set of equivalent ones. */
  readonly charges: readonly Mat3[];
  readonly place: Place;
}

export async function parseBornFile(source: Source, signal?: AbortSignal): Promise<ListedBorn> {
  const [first, ...rest] = await readLines(source, { signal });
  const heading = wordsOf(withoutComment(first.text)).map(parseFortranNumber);
  if (heading.length === 9 && !heading.includes(undefined)) {
    throw new InputError(
      'the first line holds a tensor',
      'Put a line with the word "default" above it.',
      first,
    );
  }
  const [dielectric, ...charges] = rest
    .filter(({ text }) => withoutComment(text))
    .map((line, at) => {
      const what = at ? 'the Born tensor' : 'the dielectric tensor';
      const values = numbersOf(wordsOf(withoutComment(line.text)), 9, what, line);
      return mat3((i, j) => values[3 * i + j]);
    });
  const place = { file: source.name };
  if (charges.length === 0) {
    throw new InputError(
      'there are no Born tensors',
      'Give one line for each inequivalent atom, after ε∞.',
      place,
    );
  }
  return { factor: heading[0], dielectric, charges, place };
}

const siteName = ({ species, position }: Site): string =>
  `${species} (${position.map((x) => Number(x.toFixed(4))).join(', ')})`;

async function orbitsOf(cell: Cell, tolerance?: number) {
  const actions = (await siteOperations(cell, tolerance)).map(({ cartesian, images }) => ({
    rotation: cartesian,
    images: images.map(({ atom }) => atom),
  }));
  const all = cell.atoms.map((_, atom) => atom);
  return {
    actions,
    all,
    inequivalent: all.filter((atom) => actions.every(({ images }) => images[atom] >= atom)),
  };
}

/** The charges of all atoms of `cell`, which the file `cellFile` gives, with its symmetry imposed. */
export async function expandedBorn(
  { charges: listed, dielectric: given, place }: ListedBorn,
  {
    cell,
    cellFile,
    tolerance,
    coulomb,
  }: { cell: Cell; cellFile: string; tolerance?: number; coulomb: number },
): Promise<CheckedBorn> {
  let orbits = await orbitsOf(cell, tolerance);
  for (const reading of symmetryReadings(cell, tolerance).slice(1)) {
    if (listed.length >= orbits.inequivalent.length) break;
    const other = await orbitsOf(reading.cell, reading.tolerance);
    if (other.inequivalent.length === listed.length) orbits = other;
  }
  const { actions, all, inequivalent } = orbits;
  const owners = [all, inequivalent].find(({ length }) => length === listed.length);
  if (!owners) {
    throw new InputError(
      `there are ${listed.length} Born tensors, but the cell of ${cellFile} has ${all.length} atoms, of which ` +
        `${inequivalent.length} are inequivalent${tolerance ? ` within ${shown(tolerance)} Å` : ''}`,
      `Give the tensors of the atoms ${inequivalent.map((atom) => atom + 1).join(', ')}, or of all.`,
      place,
    );
  }
  const estimates = all.map((): Mat3[] => []);
  for (const { rotation, images } of actions) {
    owners.forEach((atom, at) => estimates[images[atom]].push(rotated(listed[at], rotation)));
  }
  const charges = estimates.map(averaged);
  const dielectric = averaged(actions.map(({ rotation }) => rotated(given, rotation)));
  const share = Math.max(
    largest(owners.map((atom, at) => subtracted(charges[atom], listed[at]))) /
      Math.max(largest(listed), LEAST_CHARGE),
    largest([subtracted(dielectric, given)]) / largest([given]),
  );
  const percent = `${shown(100 * share)}%`;
  if (share > GROSS) {
    throw new InputError(
      `the tensors break the symmetry of the crystal in ${cellFile} by ${percent}`,
      `Check that both have the same axes, and list the charges in the order ${owners.map((atom) => siteName(cell.atoms[atom])).join(', ')}.`,
      place,
    );
  }
  const { born, bornDoubt, notes } = checkedBorn({ charges, dielectric, coulomb }, all.length, place);
  const note = info(
    'born-symmetrised',
    `The symmetry of the crystal changed the Born charges or ε∞ by up to ${percent}.`,
  );
  return { born, bornDoubt: Math.hypot(bornDoubt, share), notes: share > 1e-6 ? [note, ...notes] : notes };
}
