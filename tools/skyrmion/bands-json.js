// Prints the bands of a noncollinear pw.x run as JSON.
// Usage: node bands-json.js SCF_OUTPUT BANDS_XML
import { BOHR, dot, norm } from '@hall/core';
import { readFileSync } from 'node:fs';

const HARTREE = 27.211386245988;

const [scf, xml] = process.argv.slice(2).map((path) => readFileSync(path, 'utf8'));
const output = xml.slice(xml.indexOf('<output>'));
const numbers = (text) => text.trim().split(/\s+/).map(Number);
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => numbers(match[1]));
const tagged = (tag) => all(output, new RegExp(`<${tag}\\b[^>]*>([^<]*)<`, 'g'));
const round = (values, digits) => values.map((value) => Number(value.toFixed(digits)));
const times = (values, factor, digits) =>
  round(
    values.map((value) => value * factor),
    digits,
  );

const alat = Number(/alat="([^"]*)"/.exec(output)[1]);
const cell = ['a1', 'a2', 'a3'].map((tag) => tagged(tag)[0]);
const reduced = (vector, basis) =>
  times(
    basis.map((row) => dot(vector, row)),
    1 / alat,
    8,
  );
const reciprocal = ['b1', 'b2', 'b3'].map((tag) => tagged(tag)[0]);
const positions = tagged('atom').map((atom) => reduced(atom, reciprocal));
const moments = all(scf, /^ +magnetization :(.*)/gm).slice(-positions.length);

const bands = {
  units: 'Å, eV and μB; positions and k-points are reduced in this lattice; spins are Cartesian',
  lattice: cell.map((row) => times(row, BOHR, 8)),
  positions,
  spins: moments.map((moment) => times(moment, 1 / norm(moment), 6)),
  moments: round(moments.map(norm), 4),
  fermi: all(scf, /the Fermi energy is +(\S+)/g).at(-1)[0],
  kPoints: all(output, /<ks_energies>\s*<k_point[^>]*>([^<]*)/g).map((k) => reduced(k, cell)),
  energies: tagged('eigenvalues').map((energies) => times(energies, HARTREE, 4)),
};
process.stdout.write(`${JSON.stringify(bands)}\n`);
