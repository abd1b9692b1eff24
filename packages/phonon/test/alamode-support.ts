// ALAMODE's files for a crystal of one kind of atom. Each bond has the energy k |Δu|²/2 + g Δu_x⁴/24.
import { BOHR, dot, inverse, type Mat3, norm, toCartesian, type Vec3 } from '@hall/core';
import { cellsWithin, minus, plus } from '@hall/core/math';

export const RYDBERG = 13.605693122994;
export const SODIUM = 22.98976928;

/** √(eV/(Å² u)) in cm⁻¹. */
export const WAVENUMBERS = 521.470898;

export const SIMPLE: Mat3 = [
  [3, 0, 0],
  [0, 3, 0],
  [0, 0, 3],
];
export const FACE_CENTRED: Mat3 = [
  [0, 2, 2],
  [2, 0, 2],
  [2, 2, 0],
];
export const DOUBLED: Mat3 = [
  [2, 0, 0],
  [0, 2, 0],
  [0, 0, 2],
];
export const CUBE_OF_FACE_CENTRED: Mat3 = [
  [-2, 2, 2],
  [2, -2, 2],
  [2, 2, -2],
];

export const sourceOf = (name: string, text: string) => ({ name, bytes: new TextEncoder().encode(text) });

/** The cells of the nearest neighbours. */
export function bondsOf(lattice: Mat3): Vec3[] {
  const cells = cellsWithin(1).filter(norm);
  const length = (cell: Vec3) => norm(toCartesian(cell, lattice));
  return cells.filter((cell) => length(cell) < Math.min(...cells.map(length)) + 1e-6);
}

/** M ω²/k. */
export const structureFactor = (lattice: Mat3, q: Vec3): number =>
  bondsOf(lattice).reduce((sum, cell) => sum + 1 - Math.cos(2 * Math.PI * dot(q, cell)), 0);

export function alamodeXml(lattice: Mat3, supercell: Mat3, k: number, g?: number): string {
  const reduce = (cell: Vec3) => toCartesian(cell, inverse(supercell));
  const isInside = (position: Vec3) => position.every((x) => x > -1e-9 && x < 1 - 1e-9);
  const positions = cellsWithin(6)
    .map(reduce)
    .filter(isInside)
    .sort((a, b) => norm(a) - norm(b));
  const shifts: Vec3[] = [[0, 0, 0], ...cellsWithin(1).filter(norm)];
  const neighbours = bondsOf(lattice).map((cell) => {
    const gap = (position: Vec3, shift: Vec3) => norm(minus(plus(position, shift), reduce(cell)));
    const atom = positions.findIndex((position) => shifts.some((shift) => gap(position, shift) < 1e-9));
    const image = shifts.findIndex((shift) => gap(positions[atom], shift) < 1e-9);
    return (axis: number) => `${atom + 1} ${axis} ${image + 1}`;
  });
  const entry = (axis: number, pairs: string[], value: number) => {
    const order = pairs.length + 1;
    const attributes = [`1 ${axis}`, ...pairs].map((pair, at) => `pair${at + 1}="${pair}"`).join(' ');
    return `<FC${order} ${attributes}>${((value * BOHR ** order) / RYDBERG).toExponential(15)}</FC${order}>`;
  };
  const harmonic = [1, 2, 3].flatMap((axis) => [
    entry(axis, [`1 ${axis} 1`], neighbours.length * k),
    ...neighbours.map((pair) => entry(axis, [pair(axis)], -k)),
  ]);
  const home = '1 1 1';
  const quartic = (g: number) => [
    entry(1, [home, home, home], neighbours.length * g),
    ...neighbours.flatMap((pair) => [
      entry(1, [home, home, pair(1)], -g),
      entry(1, [home, pair(1), pair(1)], g),
      entry(1, [pair(1), pair(1), pair(1)], -g),
    ]),
  ];
  const inBohr = (row: Vec3) => toCartesian(row, lattice).map((x) => x / BOHR);
  const element = (name: string, lines: string[]) => [
    `<${name}>`,
    ...lines.map((line) => `  ${line}`),
    `</${name}>`,
  ];
  const data = element('Data', [
    ...element('Structure', [
      `<NumberOfAtoms>${positions.length}</NumberOfAtoms>`,
      ...element(
        'LatticeVector',
        supercell.map((row, i) => `<a${i + 1}> ${inBohr(row).join(' ')}</a${i + 1}>`),
      ),
      '<Periodicity>1 1 1</Periodicity>',
      ...element(
        'Position',
        positions.map((x, i) => `<pos index="${i + 1}" element="Na"> ${x.join(' ')}</pos>`),
      ),
    ]),
    ...element('Symmetry', [
      `<NumberOfTranslations>${positions.length}</NumberOfTranslations>`,
      ...element(
        'Translations',
        positions.map((_, i) => `<map tran="${i + 1}" atom="1">${i + 1}</map>`),
      ),
    ]),
    ...element('ForceConstants', [
      ...element('HarmonicUnique', ['<NFC2>1</NFC2>', '<FC2 pairs="0 0" multiplicity="1">9.9e+00</FC2>']),
      ...element('HARMONIC', harmonic),
      ...element('ANHARM3', [entry(1, [home, home], 1)]),
      ...(g === undefined ? [] : element('ANHARM4', quartic(g))),
    ]),
  ]);
  return ['<?xml version="1.0" encoding="utf-8"?>', ...data, ''].join('\n');
}

/** An scph_dfc2 for SIMPLE that adds T/1000 to k along x. Its second lattice vector is the sum of the usual two. */
export function correctionText(temperatures: readonly number[], side = 3): string {
  const a = side / BOHR;
  const blocks = temperatures.flatMap((kelvin) => {
    const k = ((kelvin / 1000) * BOHR ** 2) / RYDBERG;
    const rows = bondsOf(SIMPLE).map(([x, y, z]) => `${x - y} ${y} ${z} 0 0 0 0 ${-k}`);
    return [`# Temp = ${kelvin}`, `0 0 0 0 0 0 0 ${6 * k}`, ...rows, ''];
  });
  return [`${a} 0 0`, `${a} ${a} 0`, `0 0 ${a}`, '1 1', 'Na', '0 0 0 1', ...blocks].join('\n');
}
