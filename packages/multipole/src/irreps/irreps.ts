// The irreps of a point group, by calculation. In axes that suit the group, each one is carried by a few of the
// real harmonics up to rank 3, or by those times det R. These also name its partners.
import { type Mat3, toCartesian, type Vec3 } from '@hall/core';
import { meanOf, unit } from '@hall/core/math';
import type { ComplexPair } from '@hall/linalg';
import { Matrix, pseudoInverse } from 'ml-matrix';
import { Harmonics } from '../harmonics.js';
import { elementOf, traceOf } from './elements.js';
import { mullikenLabel } from './mulliken.js';

export interface Irrep {
  readonly label: string;
  /** The names of its components. */
  readonly partners: readonly string[];
  /** D[operation][row][column]: operation g takes partner ν to Σ_μ D_μν(g) times partner μ. */
  readonly matrices: readonly (readonly (readonly ComplexPair[])[])[];
  /** Whether it is a complex irrep and its conjugate, merged into a real one. */
  readonly isPair: boolean;
}

/** For each rank, the index of a harmonic and its name, in the order of partners. */
// prettier-ignore
const NAMED: readonly (readonly (readonly [number, string])[])[] = [
  [[0, '']],
  [[2, 'x'], [0, 'y'], [1, 'z']],
  [[2, 'z2'], [4, 'x2-y2'], [1, 'yz'], [3, 'zx'], [0, 'xy']],
  [[1, ''], [6, ''], [0, '']],
];

const SAMPLES = Array.from({ length: 12 }, (_, i): Vec3 =>
  unit([Math.sin(1 + 2.4 * i), Math.cos(3 + 1.7 * i * i), Math.sin(0.9 * i - 4)]),
);

/** For each rotation, D with O_ν(R⁻¹ r) = Σ_μ O_μ(r) D_μν, fitted at the samples. */
function harmonicMatrices(rotations: readonly Mat3[]): number[][][][] {
  const at = (points: readonly Vec3[]) => {
    const harmonics = points.map((point) => new Harmonics(point));
    return NAMED.map((_, rank) => new Matrix(harmonics.map((one) => one.values(rank))));
  };
  const fits = at(SAMPLES).map((values) => pseudoInverse(values));
  const turned = rotations.map((rotation) => at(SAMPLES.map((point) => toCartesian(point, rotation))));
  return fits.map((fit, rank) => turned.map((values) => fit.mmul(values[rank]).to2DArray()));
}

/** Even before odd, and then by the alphabet. */
const sortKey = ({ label }: Irrep) => `${+/u|''/.test(label)}${label}`;

function realIrreps(rotations: readonly Mat3[]): Irrep[] {
  const elements = rotations.map(elementOf);
  const found = new Map<string, Irrep>();
  harmonicMatrices(rotations).forEach((whole, rank) => {
    // Axial ones go first, so that the partners of a moment are its own components.
    for (const isAxial of [true, false]) {
      for (const [seed] of NAMED[rank]) {
        const mixes = (other: number) => whole.some((matrix) => Math.abs(matrix[other][seed]) > 1e-6);
        const members = NAMED[rank].filter(([index]) => mixes(index));
        if (members.length !== whole[0].filter((_, index) => mixes(index)).length) continue;
        const matrices = whole.map((matrix, g) =>
          members.map(([row]) =>
            members.map(([column]) => (isAxial && !elements[g].isProper ? -1 : 1) * matrix[row][column]),
          ),
        );
        const characters = matrices.map(traceOf);
        const norm = Math.round(meanOf(characters.map((character) => character ** 2)));
        const ofSquares = meanOf(
          matrices.map((d) =>
            d.reduce((sum, row, i) => row.reduce((own, x, j) => own + x * d[j][i], sum), 0),
          ),
        );
        // ⟨χ²⟩ + ⟨χ(g²)⟩ is 2 for a real irrep and for a conjugate pair, and more for anything else.
        if (Math.round(norm + ofSquares) !== 2) continue;
        const label = mullikenLabel(elements, characters, members.length);
        if (found.has(label)) continue;
        found.set(label, {
          label,
          partners: members.map(([, name]) => (members.length > 1 ? name : '')),
          matrices: matrices.map((d) => d.map((row) => row.map((x): ComplexPair => [x, 0]))),
          isPair: norm === 2,
        });
      }
    }
  });
  return [...found.values()].sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}

/** ¹E is carried by the first partner plus i times the second, and ²E by its conjugate. */
function split({ label, matrices }: Irrep): Irrep[] {
  return [1, -1].map((sign) => ({
    label: `${sign > 0 ? '¹' : '²'}${label}`,
    partners: [''],
    matrices: matrices.map(([[cosine, sine]]) => [[[cosine[0], sign * sine[0]]]]),
    isPair: false,
  }));
}

/** Of Cartesian rotations in their standard axes. Conjugate pairs are merged, unless `complex` says otherwise. */
export function irrepsOf(rotations: readonly Mat3[], complex: boolean): Irrep[] {
  const real = realIrreps(rotations);
  const order = real.reduce((sum, { partners, isPair }) => sum + partners.length ** 2 / (isPair ? 2 : 1), 0);
  if (order !== rotations.length)
    throw new Error('the irreps do not fill their group, which is a fault in hall');
  return complex ? real.flatMap((irrep) => (irrep.isPair ? split(irrep) : [irrep])) : real;
}
