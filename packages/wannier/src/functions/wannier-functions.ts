import { type GridFunctions, InputError, type Source } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { multiply } from '@hall/linalg';
import { readChk } from '../checkpoint/chk.js';
import { SAME_RUN } from '../files/matrix-table.js';
import { type FunctionOptions, gridFunctions, type GridStates } from './grid-functions.js';
import { readBands, withUnk } from './unk.js';

/** Norms that differ by more than this show that the states lack an augmentation. */
const NORM_SPREAD = 0.02;

/** The functions of a Wannier90 run without spinors, from its `.chk` file and one UNK file for each k-point, in order. */
export async function wannierFunctions(
  chk: Source,
  unk: readonly Source[],
  options: FunctionOptions = {},
): Promise<GridFunctions> {
  const checkpoint = await readChk(chk, {
    ...options,
    memoryFor: ({ points, bands, size }) => 32 * points * bands * size,
  });
  if (unk.length !== checkpoint.points) {
    throw new InputError(
      `there are ${unk.length} UNK files for its ${checkpoint.points} k-points`,
      'Write them with write_unk = .true. in pw2wannier90.',
      { file: chk.name },
    );
  }
  const grid = await withUnk(unk[0], 0, checkpoint, options, async (found) => found);
  const points = meshSize(grid);
  let [least, most] = [Infinity, 0];
  const periodicParts: GridStates['periodicParts'] = async (point, first, count, signal) => {
    const read = await withUnk(unk[point], point, checkpoint, { signal }, (own, fields) => {
      if (own.join() === grid.join())
        return readBands(fields, { bands: checkpoint.bands, points, first, count }, unk[point].name);
      throw fields.error(
        `the grid is ${own.join('×')}, but that of ${unk[0].name} is ${grid.join('×')}`,
        SAME_RUN,
      );
    });
    [least, most] = [Math.min(least, ...read.norms), Math.max(most, ...read.norms)];
    if (most / least > 1 + NORM_SPREAD)
      throw new InputError(
        `the norms of the states differ by ${Math.round(100 * (most / least - 1))}%, so they lack a part, as ultrasoft and PAW states do near the nuclei`,
        'Use norm-conserving pseudopotentials, and write the whole grid (reduce_unk = .false.).',
        { file: unk[point].name },
      );
    return multiply(read.states, checkpoint.gauge[point], options);
  };
  return gridFunctions(checkpoint, { name: unk[0].name, grid, periodicParts }, options);
}
