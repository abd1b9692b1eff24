/** Text from a file, without the control characters that could steer a terminal or break an SVG. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\uE000-\uE002\uFFFE\uFFFF]/gu, (character) =>
    /\s/.test(character) ? ' ' : '�',
  );
}

/** As `toFixed`, but never "-0.0". */
export function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
}
