// seed.amn: "band function k-point re im" on each line, for A_mn = ⟨ψ_m| g_n⟩.
import type { Source } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { ComplexMatrix } from '@hall/linalg';
import { checkCounts, MAX_BANDS } from '../checkpoint/chk.js';
import { parseFields, TextFields } from '../files/fields.js';
import { I5 } from '../files/matrix-table.js';
import { checkMemory, type ReadLimits } from '../memory.js';

/** About so many matrices between all bands are held for each k-point, here and later. */
export const HELD_MATRICES = 40;

export function readAmn(
  source: Source,
  stated: { file: string; points: number; bands?: number },
  limits: ReadLimits,
): Promise<ComplexMatrix[]> {
  return parseFields(new TextFields(source, limits.signal), async (fields) => {
    // With SCDM the counts are followed by its two parameters.
    const [bands, points, size] = await fields.leadingIntegers(3, 'the counts');
    checkCounts(fields, { bands, points }, stated);
    if (![bands, size].every((count) => count > 0 && count <= MAX_BANDS))
      throw fields.error(`there cannot be ${bands} bands and ${size} projections`, RESTORE_FILE);
    checkMemory(
      16 * HELD_MATRICES * points * Math.max(bands, size) ** 2,
      `${bands} bands on ${points} k-points`,
      limits,
      { file: source.name },
    );
    const matrices = Array.from(
      { length: points },
      () => new ComplexMatrix(bands, size, new Float64Array(2 * bands * size).fill(NaN)),
    );
    for (let left = points * bands * size; left > 0; left--) {
      if (!fields.tryLine()) await fields.requireLine('the last projection');
      const [m, n, point] = [
        fields.integer(I5) - 1,
        fields.integer(I5) - 1,
        fields.integer(points < 1e5 ? I5 : Infinity) - 1,
      ];
      const [data, at] = [matrices[point]?.data, 2 * (n * bands + m)];
      if (!(m >= 0 && m < bands && Number.isNaN(data?.[at])))
        throw fields.error(
          `band ${m + 1}, projection ${n + 1} of k-point ${point + 1} is beyond the counts, or comes twice`,
          RESTORE_FILE,
        );
      data[at] = fields.number();
      data[at + 1] = fields.number();
      fields.endLine();
    }
    return matrices;
  });
}
