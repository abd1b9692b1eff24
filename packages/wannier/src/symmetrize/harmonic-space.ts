// The space of the 16 real harmonics from s to f, times spin, in which every orbital is a column and
// every operation a matrix.
import { type AtomicOrbital, type Mat3, quaternionOf, transpose } from '@hall/core';
import { unitMatrix } from '@hall/core/math';
import { ComplexMatrix, type ComplexPair } from '@hall/linalg';
import { functionsOf } from '../basis/harmonics.js';
import { overlap, sampleOrbital, type Samples } from '../basis/sphere.js';
import { spinor } from '../basis/spinor.js';

const HARMONICS = [0, 1, 2, 3].flatMap(functionsOf);
const NO_SPIN: readonly ComplexPair[] = [[1, 0]];

const sampleHarmonics = (axes: Mat3): Samples[] =>
  HARMONICS.map((index) => sampleOrbital({ ...index, axes }));

let unturned: Samples[] | undefined;

function weightsOf(samples: Samples): number[] {
  unturned ??= sampleHarmonics(unitMatrix());
  return unturned.map((harmonic) => overlap(harmonic, samples));
}

/** The columns of (angular function) ⊗ (spin state). */
function columnsOf(
  functions: readonly { weights: readonly number[]; spin: readonly ComplexPair[] }[],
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
function spinRotation(rotation: Mat3): ComplexPair[][] {
  const [w, x, y, z] = quaternionOf(rotation);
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
  const reversed = [down, up.map(([re, im]): ComplexPair => [-re, -im])];
  const spins = !spinors ? [NO_SPIN] : timeReversal ? reversed : [up, down];
  // A turned harmonic is the same function of turned axes.
  const turned = sampleHarmonics(transpose(rotation)).map(weightsOf);
  return columnsOf(spins.flatMap((spin) => turned.map((weights) => ({ weights, spin }))));
}
