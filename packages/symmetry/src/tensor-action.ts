import { type Mat3, type Vec3, vec3 } from '@hall/core';
import { cartesianRotation, isProper, type PointOperation } from './operation.js';

/** How a Cartesian tensor transforms. Its components are counted with the last index running fastest. */
export interface TensorKind {
  readonly rank: number;
  /** −1 if inversion changes its sign. A polar vector has −1, an axial one +1. */
  readonly inversion: 1 | -1;
  /** −1 if time reversal changes its sign. */
  readonly timeReversal: 1 | -1;
}

/** The function that takes the 3^rank components of a tensor to their image under an operation. */
export function tensorAction(
  kind: TensorKind,
  operation: PointOperation,
  lattice: Mat3,
): (components: ArrayLike<number>) => Float64Array {
  const rotation = cartesianRotation(operation, lattice);
  // R on every index already gives (−1)^rank for inversion.
  const handedness = isProper(operation) ? 1 : kind.inversion * (-1) ** kind.rank;
  const sign = handedness * (operation.timeReversal ? kind.timeReversal : 1);
  return (components) => {
    const tensor = Float64Array.from(components);
    for (let stride = 1; stride < tensor.length; stride *= 3) {
      for (let block = 0; block < tensor.length; block += 3 * stride) {
        for (let at = block; at < block + stride; at++) {
          const x = tensor[at];
          const y = tensor[at + stride];
          const z = tensor[at + 2 * stride];
          for (let i = 0; i < 3; i++)
            tensor[at + i * stride] = rotation[i][0] * x + rotation[i][1] * y + rotation[i][2] * z;
        }
      }
    }
    for (let at = 0; at < tensor.length; at++) tensor[at] *= sign;
    return tensor;
  };
}

/** A magnetic moment, and so the Hall vector. */
export const MOMENT: TensorKind = { rank: 1, inversion: 1, timeReversal: -1 };

/** m → θ det(R) R m */
export function momentAction(operation: PointOperation, lattice: Mat3): (moment: Vec3) => Vec3 {
  const act = tensorAction(MOMENT, operation, lattice);
  return (moment) => {
    const image = act(moment);
    return vec3((axis) => image[axis]);
  };
}
