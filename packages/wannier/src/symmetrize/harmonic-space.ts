// The space of the 16 real harmonics from s to f, times spin, in which every orbital is a column and
// every operation a matrix.
import { type AtomicOrbital, determinant, type Mat3, mat3, transpose } from '@hall/core';
import { unitMatrix } from '@hall/core/internal';
import { ComplexMatrix } from '@hall/linalg';
import { functionsOf } from '../basis/harmonics.js';
import { overlap, sampleOrbital, type Samples } from '../basis/sphere.js';
import { spinor } from '../basis/spinor.js';

type Pair = readonly [re: number, im: number];

const HARMONICS = [0, 1, 2, 3].flatMap(functionsOf);
const NO_SPIN: readonly Pair[] = [[1, 0]];

const sampleHarmonics = (axes: Mat3): Samples[] =>
  HARMONICS.map((index) => sampleOrbital({ ...index, axes }));

let unturned: Samples[] | undefined;

function weightsOf(samples: Samples): number[] {
  unturned ??= sampleHarmonics(unitMatrix());
  return unturned.map((harmonic) => overlap(harmonic, samples));
}

/** The columns of (angular function) ⊗ (spin state). */
function columnsOf(
  functions: readonly { weights: readonly number[]; spin: readonly Pair[] }[],
): ComplexMatrix {
  const columns = new ComplexMatrix(HARMONICS.length * functions[0].spin.length, functions.length);
  let at = 0;
  for (const { weights, spin } of functions) {
    for (const [re, im] of spin) {
      for (const weight of weights) {
        columns.data[at++] = weight * re;
        columns.data[at++] = weight * im;
      }
    }
  }
  return columns;
}

export function orbitalColumns(orbitals: readonly AtomicOrbital[], spinors: boolean): ComplexMatrix {
  return columnsOf(
    orbitals.map((orbital) => {
      const state = spinors ? spinor(orbital.spin!) : undefined;
      return {
        weights: weightsOf(sampleOrbital(orbital)),
        spin: state ? [[state[0], 0], state[1]] : NO_SPIN,
      };
    }),
  );
}

/** The columns of w − i (x, y, z)·σ, where (w, x, y, z) is the unit quaternion of the proper part of R. */
function spinRotation(rotation: Mat3): Pair[][] {
  const r = mat3((i, j) => Math.sign(determinant(rotation)) * rotation[i][j]);
  const trace = r[0][0] + r[1][1] + r[2][2];
  const axial = [r[2][1] - r[1][2], r[0][2] - r[2][0], r[1][0] - r[0][1]];
  // These are the rows of 4 q qᵀ, of which the longest gives q best.
  const rows = [
    [1 + trace, ...axial],
    ...r.map((row, i) => [axial[i], ...row.map((value, j) => value + r[j][i] + (i === j ? 1 - trace : 0))]),
  ];
  const [longest] = rows.sort((a, b) => Math.hypot(...b) - Math.hypot(...a));
  const [w, x, y, z] = longest.map((value) => value / Math.hypot(...longest));
  return [
    [
      [w, -z],
      [y, -x],
    ],
    [
      [-y, -x],
      [w, z],
    ],
  ];
}

/** U, such that an operation takes the column c to U c, or with time reversal −iσ_y K to U c*. */
export function operationMatrix(rotation: Mat3, timeReversal: boolean, spinors: boolean): ComplexMatrix {
  const [up, down] = spinRotation(rotation);
  const reversed = [down, up.map(([re, im]): Pair => [-re, -im])];
  const spins = !spinors ? [NO_SPIN] : timeReversal ? reversed : [up, down];
  // A turned harmonic is the same function of turned axes.
  const turned = sampleHarmonics(transpose(rotation)).map(weightsOf);
  return columnsOf(spins.flatMap((spin) => turned.map((weights) => ({ weights, spin }))));
}
