// Matrix elements of 1 and of L = −i r × ∇ between angular functions, as means over the unit sphere.
import { cross, dot, type Mat3, toCartesian, type Vec3, vec3 } from '@hall/core';
import { type AngularIndex, polynomialOf } from './harmonics.js';

const AZIMUTHS = 8;

/** Four Gauss-Legendre nodes in z times eight azimuths: exact to degree 7, and f × f has degree 6. */
export const GRID = [1, -1].flatMap((root) => {
  const height = Math.sqrt((3 + 2 * root * Math.sqrt(6 / 5)) / 7);
  const radius = Math.sqrt(1 - height ** 2);
  const weight = (18 - root * Math.sqrt(30)) / (72 * AZIMUTHS);
  return [height, -height].flatMap((z) =>
    Array.from({ length: AZIMUTHS }, (_, step) => {
      const phi = (2 * Math.PI * step) / AZIMUTHS;
      const point: Vec3 = [radius * Math.cos(phi), radius * Math.sin(phi), z];
      return { point, weight };
    }),
  );
});

/** ψ and the Cartesian r × ∇ψ at each point of the grid. */
export type Samples = readonly { readonly value: number; readonly turn: Vec3 }[];

export function sampleOrbital(orbital: AngularIndex & { readonly axes: Mat3 }, onlyL?: number): Samples {
  const polynomial = polynomialOf(orbital, onlyL);
  return GRID.map(({ point }) => {
    const local = vec3((axis) => dot(orbital.axes[axis], point));
    const gradient: [number, number, number] = [0, 0, 0];
    let value = 0;
    for (const [coefficient, variables] of polynomial) {
      const factors = [...variables].map((letter) => 'xyz'.indexOf(letter));
      const productWithout = (skipped: number): number =>
        factors.reduce((product, axis, i) => (i === skipped ? product : product * local[axis]), coefficient);
      value += productWithout(-1);
      factors.forEach((axis, i) => (gradient[axis] += productWithout(i)));
    }
    return { value, turn: cross(point, toCartesian(gradient, orbital.axes)) };
  });
}

/** The mean over the sphere, with rounding noise made exactly zero to keep the operators sparse. */
function mean(integrand: (point: number) => number): number {
  const sum = GRID.reduce((total, { weight }, point) => total + weight * integrand(point), 0);
  return Math.abs(sum) < 1e-13 ? 0 : sum;
}

export function overlap(a: Samples, b: Samples): number {
  return mean((point) => a[point].value * b[point].value);
}

/** Im ⟨a| L_axis |b⟩ in units of ħ. Between real functions the real part is zero. */
export function imaginaryMoment(a: Samples, b: Samples, axis: number): number {
  // The antisymmetric form makes L Hermitian to the last bit.
  return mean((p) => (b[p].value * a[p].turn[axis] - a[p].value * b[p].turn[axis]) / 2);
}
