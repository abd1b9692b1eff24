// The expressions that pw.x takes for a coordinate, such as 1/2*3^(-1/2).
import { parseFortranNumber } from '../text/fortran-number.js';

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|./gi;
const LONGEST = 200;

/** Undefined unless the text is a finite expression. Forms that programs read differently, −a^b and a^b^c, are none. */
export function arithmeticValue(text: string): number | undefined {
  if (text.length > LONGEST) return undefined;
  const tokens: string[] = text.match(TOKEN) ?? [];
  const takes = (token: string) => tokens[0] === token && tokens.shift();
  function operand(): number {
    if (!takes('(')) return parseFortranNumber(tokens.shift() ?? '') ?? NaN;
    const value = sum();
    return takes(')') ? value : NaN;
  }
  function power(): number {
    if (takes('-')) return -operand();
    takes('+');
    const base = operand();
    return takes('^') ? base ** (takes('-') ? -operand() : operand()) : base;
  }
  function product(): number {
    for (let value = power(); ;) {
      if (takes('*')) value *= power();
      else if (takes('/')) value /= power();
      else return value;
    }
  }
  function sum(): number {
    for (let value = product(); ;) {
      if (takes('+')) value += product();
      else if (takes('-')) value -= product();
      else return value;
    }
  }
  const value = sum();
  return tokens.length === 0 && Number.isFinite(value) ? value : undefined;
}
