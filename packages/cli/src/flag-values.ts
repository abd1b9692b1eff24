// Turns the text of a flag into its value. Whether the value makes physical sense is the libraries' matter.
import { BOHR, type PathSegment, type Vec3 } from '@hall/core';
import { InvalidArgumentError } from 'commander';

const MAX_SCAN = 20_000;
/** An axis needs edges whose difference is finite, and far above their rounding. */
const [MAX_EDGE, NARROWEST] = [1e100, 1e-12];

export function refuse(remedy: string): never {
  throw new InvalidArgumentError(remedy);
}

/** Also takes Fortran's D exponent, and the minus sign that is pasted from papers. */
export function number(text: string): number {
  const plain = text.trim().replaceAll('−', '-');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i.test(plain)
    ? Number(plain.replace(/d/i, 'e'))
    : NaN;
  return Number.isFinite(value)
    ? value
    : refuse('Give a number with a decimal point and no unit, such as 0.025.');
}

export function wholeNumber(text: string): number {
  return /^\s*\d+(\.\d+(?=e))?(e\+?\d+)?\s*$/i.test(text)
    ? Number(text)
    : refuse('Give a positive whole number.');
}

/** In bytes. A bare number is in GB; K, M, G and T are powers of 1024, as for Slurm, and kB to TB those of 1000. */
export function bytes(text: string): number {
  const [, amount, prefix = 'g', ending = 'b'] =
    /^\s*([\d.]+)\s*(?:([kmgt])(b|ib|))?\s*$/.exec(text.toLowerCase()) ?? [];
  const size = Number(amount) * (ending === 'b' ? 1000 : 1024) ** ('kmgt'.indexOf(prefix) + 1);
  return size > 0 ? Math.floor(size) : refuse('Give a size such as 8GB or 500MB.');
}

export function mesh(text: string): number | Vec3 {
  const counts = text.trim().split(/\s*[,x×\s]\s*/);
  if (![1, 3].includes(counts.length) || !counts.every((count) => /^\d+$/.test(count))) {
    refuse('Give one whole number or three, as in 48 or 48,48,24.');
  }
  const [first, second, third] = counts.map(Number);
  return counts.length === 1 ? first : [first, second, third];
}

/** `count` evenly spaced values, rounded so that 0.1 + 0.2 prints as 0.3. */
export function scan(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    Number((from + ((to - from) * i) / Math.max(count - 1, 1)).toFixed(12)),
  );
}

export function levels(text: string): number[] {
  if (!text.includes(':')) return text.split(',').map(number);
  const parts = text.split(':');
  if (parts.length !== 3) refuse('Give FROM:TO:COUNT, as in 12:14:101.');
  const [from, to, count] = parts.map(number);
  const fewest = from === to ? 1 : 2;
  if (!Number.isInteger(count) || count < fewest || count > MAX_SCAN) {
    refuse(`The third part is the number of values, from ${fewest} to ${MAX_SCAN}, not a step.`);
  }
  return scan(from, to, count);
}

export function window(text: string): [number, number] {
  const [from, to, extra] = text.split(':').map(number);
  const size = Math.max(-from, to, 1);
  if (extra !== undefined || !(to - from >= NARROWEST * size)) refuse('Give FROM:TO with FROM below TO.');
  return size <= MAX_EDGE ? [from, to] : refuse(`Give FROM and TO within ±${MAX_EDGE}.`);
}

export function names(text: string): string[] {
  return text.split(',').map((name) => name.trim().toLowerCase());
}

export function lines(text: string, earlier?: string): string {
  return earlier === undefined ? text : `${earlier}\n${text}`;
}

function coordinates(parts: string[]): Vec3 {
  const values = parts.map((part) => {
    const [top, bottom = '1', extra] = part.split('/');
    return extra === undefined ? number(top) / number(bottom) : NaN;
  });
  if (values.length !== 3 || !values.every((value) => Math.abs(value) < 1e6))
    refuse('Give three numbers, as in 0,0,1/2.');
  return [values[0], values[1], values[2]];
}

/** One point or vector, whose coordinates may be fractions. */
export const point = (text: string): Vec3 => coordinates(text.trim().split(/[,\s]+/));

export const kPoints = (text: string, earlier: Vec3[] = []): Vec3[] => [...earlier, point(text)];

export function path(text: string): PathSegment[] {
  return text.split('|').flatMap((run) => {
    const points = run.split(',').map((point) => {
      const [label, ...rest] = point.trim().split(/\s+/);
      if (rest.length !== 3)
        refuse('Give each point a label and three coordinates, as in "G 0 0 0, X 1/2 0 1/2".');
      return { label, k: coordinates(rest) };
    });
    if (points.length < 2) refuse('Give at least two points, separated by commas, on each side of a "|".');
    return points.slice(1).map((to, i) => ({ from: points[i], to }));
  });
}

export function positive(text: string): number {
  const value = number(text);
  return value >= 1e-12 && value <= 1e12 ? value : refuse('Give a positive number from 1e-12 to 1e12.');
}

export function supercell(text: string): Vec3 {
  const counts = mesh(text);
  return typeof counts === 'number' ? [counts, counts, counts] : counts;
}

/** In Å, unless it ends in bohr. */
function length(text: string): number {
  const [, value, unit = ''] = /^(.*?)\s*(bohr|ang|angstrom|Å)?\s*$/is.exec(text)!;
  return number(value) * (unit.toLowerCase() === 'bohr' ? BOHR : 1);
}

export function radii(text: string): number | Record<string, number> {
  if (!text.includes('=')) return length(text);
  return Object.fromEntries(
    text.split(',').map((part) => {
      const [label, value, extra] = part.split('=');
      if (value === undefined || extra !== undefined)
        refuse('Give one radius, or a list such as Cr=1.2,I=2.4bohr.');
      return [label.trim(), length(value)];
    }),
  );
}
