import { norm } from '@hall/core';
import type { MeshCell } from '@hall/zone';

/** In eV Å. Bands whose gap is wider than this times the spacing are resolved, and so are never one group. */
const SLOWEST_CONE = 0.3;

export interface CellSize {
  /** The axes that the mesh samples. */
  readonly dimensions: number;
  /** In 1/Å: the longest step. */
  readonly spacing: number;
  /** In 1/Å²: the least cross-section. */
  readonly area: number;
  /** The points along an axis. */
  readonly count: number;
}

export function sizeOfCell({ steps, share }: MeshCell): CellSize {
  const lengths = steps
    .map(norm)
    .filter((length) => length > 0)
    .sort((a, b) => a - b);
  return {
    dimensions: lengths.length,
    spacing: lengths.at(-1) ?? 0,
    area: lengths[0] * lengths[1] || 0,
    count: share ** (-1 / lengths.length),
  };
}

/** A threshold that hides a model's noise on any mesh would also hide a real gap that refinement resolves. */
export const degeneracyWithin = ({ spacing }: CellSize, degeneracy: number): number =>
  Math.min(degeneracy, SLOWEST_CONE * spacing || Infinity);
