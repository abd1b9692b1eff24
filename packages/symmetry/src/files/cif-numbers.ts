// The numbers of a CIF. Published files have slips of the pen, which are read only where they leave the value certain.
import { info, InputError, type Note, parseFortranNumber } from '@hall/core';
import { quoted } from '@hall/core/formats';
import type { CifBlock, CifValue } from './cif-syntax.js';
import { plainMinus } from './minus-signs.js';

const DIGITS = /^[+-]?[\d]*\.?\d*(?:e[+-]?\d+)?/i;
const UNCERTAINTY = /^(\(\d+\))?$/;

/** An uncertainty that is doubled, mistyped or left open, and the punctuation of a sentence. */
const STRAY = /^(\([\d.IlO]*\))*(\(\d+)?[.,;]?$/;

/** The tags of the numbers that hall uses. */
const USED = /^_cell_(length|angle)_|^_atom_site_(fract_|occupancy|moment_(crystalaxis|cartn|spherical)_)/;

function split({ text, last }: CifValue): { number?: number; slip: boolean } {
  const plain = plainMinus(text);
  const [digits] = DIGITS.exec(plain)!;
  const rest = plain.slice(digits.length);
  if (UNCERTAINTY.test(rest)) return { number: parseFortranNumber(digits), slip: false };
  // "3," may have lost its decimals, and an open bracket at the very end shows that the file is cut short.
  const isCertain = STRAY.test(rest) && /[.(]/.test(plain) && !(last && /\(\d+$/.test(rest));
  return { number: isCertain ? parseFortranNumber(digits) : undefined, slip: true };
}

/** A number, without the uncertainty that may follow it in brackets. */
export function cifNumber(value: CifValue): number {
  const { number } = split(value);
  if (number !== undefined) return number;
  throw new InputError(
    `${value.tag} is ${quoted(value.text)}, which is not a number`,
    'Write it as in -3.11 or 0.005(1), with one decimal point, and copy the file again if it is cut short.',
    value,
  );
}

export function slipNotes(block: CifBlock): Note[] {
  const slips = block.valuesOf(USED).flatMap((value) => {
    const { number, slip } = split(value);
    return slip && number !== undefined ? [`${quoted(value.text)} on line ${value.line} as ${number}`] : [];
  });
  if (slips.length === 0) return [];
  const more = slips.length > 3 ? `, and ${slips.length - 3} more` : '';
  const message = `Stray punctuation after a number was ignored, to read ${slips.slice(0, 3).join(', ')}${more}.`;
  return [info('stray-punctuation', message)];
}
