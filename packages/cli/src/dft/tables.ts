// One list of columns gives both the table and the CSV.
import type { DftResult } from '@hall/cdft';
import { fixed, printable, RYDBERG } from '@hall/core';
import type { Report } from '../output/deliver.js';
import { columns, csv } from '../output/text.js';

export interface Column<Row> {
  readonly name: string;
  readonly unit?: string;
  /** In the table; by default a number stands as it is. */
  readonly shown?: number | 'exponent';
  readonly of: (row: Row, index: number) => number | string;
}

const ASCII: Record<string, string> = { Å: 'Angstrom', μ: 'mu', '°': 'degree', '²': '^2', λ: 'lambda' };
const ascii = (text: string) => text.replace(/./g, (character) => ASCII[character] ?? character);

export function tableOf<Row>(list: readonly Column<Row>[], rows: readonly Row[]): string {
  const cell = (value: number | string, shown: Column<Row>['shown']) => {
    if (typeof value === 'string' || shown === undefined) return printable(String(value));
    return shown === 'exponent' ? value.toExponential(1) : fixed(value, shown);
  };
  return columns([
    list.map(({ name, unit }) => (unit ? `${name} (${unit})` : name)),
    ...rows.map((row, index) => list.map(({ of, shown }) => cell(of(row, index), shown))),
  ]);
}

export const csvOf = <Row>(list: readonly Column<Row>[], rows: readonly Row[]): string =>
  csv([
    list.map(({ name, unit }) => ascii(name.replaceAll(' ', '_') + (unit ? ` [${unit}]` : ''))),
    ...rows.map((row, index) => list.map(({ of }) => of(row, index))),
  ]);

export function tabulated<Row>(
  heading: string,
  list: readonly Column<Row>[],
  rows: readonly Row[],
): Pick<Report, 'table' | 'csv'> {
  return { table: () => `${heading}\n\n${tableOf(list, rows)}`, csv: () => csvOf(list, rows) };
}

export function settingsLine({ settings, momentsVanished }: DftResult): string {
  const { functional, spin, spinOrbit, cutoff, grid, sphereRadii } = settings;
  const spins = spinOrbit ? 'spin-orbit coupling' : spin === 'none' ? 'no spin' : `${spin} spin`;
  const radii = [...new Set(sphereRadii.value.map((radius) => Number(radius.toFixed(3))))].join(' and ');
  const spheres = spin === 'none' ? '' : `, spheres of ${radii} Å`;
  return `${functional.toUpperCase()}, ${spins}${momentsVanished ? ' (nonmagnetic: the moments have vanished)' : ''}, ${Number((cutoff.value / RYDBERG).toFixed(2))} Ry, grid ${grid.join('×')}${spheres}`;
}

export const heading = (title: string, result: DftResult): string =>
  `${printable(title)}\n${settingsLine(result)}`;

/** With a fixed total moment each spin has its own level. */
export const levelText = ({
  fermiEnergy,
  spinLevels,
}: Pick<DftResult, 'fermiEnergy' | 'spinLevels'>): string =>
  spinLevels?.value.map((level, spin) => `${fixed(level, 4)} eV for ${['up', 'down'][spin]}`).join(' and ') ??
  `${fixed(fermiEnergy.value, 4)} eV`;
