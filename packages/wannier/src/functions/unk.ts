// UNKnnnnn.s: the periodic parts u(x) of the bands at one k-point, on the real-space grid, binary or text.
import { InputError, type Source, type Vec3 } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { ComplexMatrix } from '@hall/linalg';
import type { Checkpoint } from '../checkpoint/chk.js';
import { type Fields, openFields } from '../files/fields.js';
import { SAME_RUN } from '../files/matrix-table.js';
import type { ReadLimits } from '../memory.js';

const MAX_GRID_POINTS = 1e8;

/** Opens the file of the k-point with this index, and gives `read` its grid and the fields that follow. */
export async function withUnk<Result>(
  source: Source,
  point: number,
  checkpoint: Checkpoint,
  limits: ReadLimits,
  read: (grid: Vec3, fields: Fields) => Promise<Result>,
): Promise<Result> {
  const fields = await openFields(source, limits);
  try {
    const [n1, n2, n3, number, bands] = await fields.record('the counts', () => fields.integers(5));
    if (!(Math.min(n1, n2, n3) > 0 && n1 * n2 * n3 <= MAX_GRID_POINTS))
      throw fields.error(`${n1}×${n2}×${n3} is not a grid of up to ${MAX_GRID_POINTS} points`, RESTORE_FILE);
    if (bands !== checkpoint.bands)
      throw fields.error(
        `the file has ${bands} bands, but ${checkpoint.file} has ${checkpoint.bands}`,
        SAME_RUN,
      );
    if (number !== point + 1)
      throw fields.error(`the file is of k-point ${number}, where that of ${point + 1} belongs`, SAME_RUN);
    return await read([n1, n2, n3], fields);
  } finally {
    await fields.close();
  }
}

/** The bands as columns at `count` points from `first`, each normalised over the whole grid, and their norms. */
export async function readBands(
  fields: Fields,
  { bands, points, first, count }: { bands: number; points: number; first: number; count: number },
  file: string,
): Promise<{ states: ComplexMatrix; norms: number[] }> {
  const states = new ComplexMatrix(count, bands);
  const norms = [];
  for (let band = 0; band < bands; band++) {
    const values = await fields.record(`band ${band + 1}`, () => fields.complexes(points));
    let norm = 0;
    for (let at = 0; at < values.length; at++) norm += values[at] * values[at];
    if (!(norm > 0)) throw new InputError(`band ${band + 1} is zero everywhere`, RESTORE_FILE, { file });
    const scale = 1 / Math.sqrt(norm);
    for (let at = 0; at < 2 * count; at++)
      states.data[2 * band * count + at] = scale * values[2 * first + at];
    norms.push(norm);
  }
  await fields.end();
  return { states, norms };
}
