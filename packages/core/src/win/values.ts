// Wannier90 reads a value with Fortran's list input, which ignores the rest of the line, as in "-1.0 eV".
import { InputError } from '../errors.js';
import { type Line, quoted, wordsOf } from '../text/lines.js';

const UNITS = {
  eV: /^ev$/i,
  Å: /^(å|angs?|angstr\w*)$/i,
  bohr: /^bohrs?$/i,
  other: /^(ry|ryd|rydbergs?|ha|hartrees?|[mk]ev|a\.?u\.?|alat|nm|pm)$/i,
};

export type WinUnit = Exclude<keyof typeof UNITS, 'other'>;

/** Words, and neither a further number, a stray exponent nor a second assignment. */
const isRemark = (rest: string): boolean =>
  /^[([]?\p{L}/u.test(rest) && !/^[de]([\s+-]*\d|$)/i.test(rest) && !rest.includes('=');

/**
 * The words of a line without a remark after the first `count`. A remark that names another unit than the values
 * have is refused, since Wannier90 would not convert them.
 */
export function valueWords(line: Line, count: number, units: readonly WinUnit[] = ['eV', 'Å']): string[] {
  const words = wordsOf(line.text);
  const rest = words.slice(count).join(' ');
  if (!isRemark(rest)) return words;
  const unit = rest.split(/[\s()[\]]+/).find((word) => Object.values(UNITS).some((name) => name.test(word)));
  if (unit === undefined || units.some((own) => UNITS[own].test(unit))) return words.slice(0, count);
  throw new InputError(
    `Wannier90 ignores the unit ${quoted(unit)} after a value`,
    `Give the value in ${units.join(' or ')}, and remove the unit.`,
    line,
  );
}
