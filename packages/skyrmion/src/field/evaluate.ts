import { dot, InputError, norm, type Vec3 } from '@hall/core';
import { isVec3, meshSize, unit } from '@hall/core/math';
import type { SiteImage } from '../types.js';
import type { FittedField } from './types.js';

/** In eV, at the points of the home cell, with index i + n₁ (j + n₂ l). */
export interface FieldValues {
  /** The x, y and z components of B. */
  readonly field: readonly Float64Array[];
  /** V, less the nonmagnetic potential. */
  readonly potential: Float64Array;
}

/** The fitted B and V in the home cell. `spinAt` gives the spins, of which only the directions count. */
export function evaluateField({ grid, terms }: FittedField, spinAt: (image: SiteImage) => Vec3): FieldValues {
  function direction(image: SiteImage): Vec3 {
    const spin = spinAt(image);
    if (isVec3(spin) && norm(spin) > 0) return unit(spin);
    throw new InputError(
      `the spin of site ${image.site + 1} in cell (${image.cell.join(', ')}) is zero or not a vector`,
      'Give every spin a direction.',
    );
  }
  const [potential, ...field] = [0, 1, 2, 3].map(() => new Float64Array(meshSize(grid)));
  for (const { kind, spin, other, points, values } of terms) {
    const s = direction(spin);
    if (kind !== 'exchange') {
      const factor = other ? dot(s, direction(other)) : 1;
      points.forEach((point, index) => (potential[point] += factor * values[index]));
      continue;
    }
    const isTensor = values.length > points.length;
    field.forEach((component, p) =>
      points.forEach((point, index) => {
        const row = 9 * index + 3 * p;
        component[point] += isTensor
          ? values[row] * s[0] + values[row + 1] * s[1] + values[row + 2] * s[2]
          : values[index] * s[p];
      }),
    );
  }
  return { field, potential };
}
