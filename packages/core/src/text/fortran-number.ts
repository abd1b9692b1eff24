const FORTRAN_NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{1,3}))?$/i;

/** The value of one word such as `1.5`, `-.5D+01` or `0.1-100`; undefined unless it is a finite number. */
export function parseFortranNumber(word: string): number | undefined {
  const match = FORTRAN_NUMBER.exec(word);
  if (!match) return undefined;
  const [, mantissa, exponent, bareExponent] = match;
  // Without a point, "1-5" is a range or two integers.
  if (bareExponent !== undefined && !mantissa.includes('.')) return undefined;
  const value = Number(`${mantissa}e${exponent ?? bareExponent ?? 0}`);
  return Number.isFinite(value) ? value : undefined;
}
