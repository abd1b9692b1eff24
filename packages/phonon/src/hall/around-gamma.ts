// The sum leaves Γ out, where the curvature has no limit. What its cell holds is part of the predicted error, and at
// low temperatures it is most of κ. It is summed on shells, each half as large as the last.
import { dot, type Mat3, norm, toCartesian, vec3, type Vec3 } from '@hall/core';
import { scaled } from '@hall/core/math';

const [SHELLS, DIRECTIONS] = [10, 8];

/** Reduced: nearer to Γ, the acoustic modes are the noise of the sum rule. */
const NEAREST = 1e-5;

export interface Shell {
  /** Reduced. They cover half of the shell, since the integrand is even. */
  readonly points: Float64Array;
  /** Of Γ's cell, for each point. */
  readonly share: number;
}

/** Evenly spread unit vectors, none of which is a line of symmetry. */
function directions(dimensions: number, shell: number): Vec3[] {
  return Array.from({ length: DIRECTIONS }, (_, at) => {
    const height = dimensions === 3 ? (at + 0.5) / DIRECTIONS : 0;
    const angle = 0.3 + shell + at * (dimensions === 3 ? Math.PI * (3 - Math.sqrt(5)) : Math.PI / DIRECTIONS);
    const across = Math.sqrt(1 - height ** 2);
    return [across * Math.cos(angle), across * Math.sin(angle), height];
  });
}

/** The shells of the ellipsoid that has the volume of the cell with these Cartesian `steps`, from the outside in. */
export function shellsAroundGamma(steps: Mat3, lattice: Mat3): Shell[] {
  const dimensions = steps.filter((step) => norm(step) > 0).length;
  const radius = dimensions === 3 ? Math.cbrt(3 / (4 * Math.PI)) : Math.sqrt(1 / Math.PI);
  return Array.from({ length: SHELLS }, (_, shell): Shell => {
    const distance = radius * 2 ** -(shell + 0.45);
    const waves = directions(dimensions, shell).map((way) => toCartesian(scaled(way, distance), steps));
    return {
      points: Float64Array.from(waves.flatMap((q) => vec3((i) => dot(lattice[i], q) / (2 * Math.PI)))),
      share: ((1 - 2 ** -dimensions) * 2 ** (-dimensions * shell)) / DIRECTIONS,
    };
  }).filter(({ points }) => points.some((x) => Math.abs(x) > NEAREST));
}
