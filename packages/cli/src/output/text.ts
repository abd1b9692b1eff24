import { type Note, printable } from '@hall/core';
import type { SumTiming } from '@hall/zone';
import { withFlags } from '../option-names.js';

// prettier-ignore
const SPELLED: Record<string, string | undefined> = {
  Å: 'Angstrom', ħ: 'hbar', μ: 'mu', λ: 'lambda', σ: 'sigma', π: 'pi', Γ: 'Gamma', '°': 'degree', '²': '^2',
  '³': '^3', '⁻': '^-', '¹': '1', '×': 'x', '−': '-', '±': '+-', η: 'eta', κ: 'kappa', ε: 'epsilon', τ: 'tau', ω: 'omega',
  ρ: 'rho', ξ: 'xi', Δ: 'Delta', Ω: 'Omega',
};

/** Plain ASCII, which every spreadsheet reads alike. A character without a usual spelling gets its code. */
export const ascii = (text: string): string =>
  text.replace(
    /[^ -~]/g,
    (character) => SPELLED[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Right-aligned columns. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padStart(widths[column] + 2))
        .join('')
        .trimEnd(),
    )
    .join('\n');
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The last line of the table of a zone sum. */
export function workLine(
  noun: string,
  timing: SumTiming,
  { backend, threads }: { backend: string; threads: number },
): string {
  const stored = timing.storedPoints
    ? `, and ${timing.storedPoints.toLocaleString('en')} from the run folder`
    : '';
  return `${counted(timing.kPoints, noun)} in ${timing.seconds.toFixed(2)} s (${backend} kernels, ${counted(threads, 'thread')})${stored}.`;
}

export function noteLine({ level, message }: Note): string {
  return `${level === 'warning' ? 'Warning' : 'Note'}: ${printable(withFlags(message))}`;
}

/** RFC 4180. Text that a spreadsheet would take for a formula gets a leading apostrophe. */
export function csv(rows: readonly (readonly (string | number)[])[]): string {
  const cell = (value: string | number) => {
    if (typeof value === 'number') return String(value);
    const text = printable(value).replace(/^\s*[=+\-@]/, "'$&");
    return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return rows.map((row) => `${row.map(cell).join(',')}\n`).join('');
}
