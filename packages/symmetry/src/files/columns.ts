// Numbers and names in the structure files that hall writes.
import { fixed, type Vec3 } from '@hall/core';

export const decimal = (value: number, digits = 10): string => fixed(value, digits);

export const row = (vector: Vec3, digits = 10): string =>
  vector.map((x) => decimal(x, digits).padStart(digits + 4)).join(' ');

export const degrees = (angle: number): string => decimal((180 * angle) / Math.PI, 8);

/** It is safe in any comment. */
export const safeName = (name = 'Structure'): string => name.replace(/[^\w .,()+=-]/g, '_').slice(0, 70);
