// seed.eig: "band k-point energy" on each line, in eV, with the bands running fastest.
import { readText, type Source } from '@hall/core';
import { RESTORE_FILE } from '@hall/core/formats';
import { I5, MAX_LENGTH, readBounded, SAME_RUN } from '../files/matrix-table.js';
import type { ReadLimits } from '../memory.js';
import type { Checkpoint } from './chk.js';

/** `[point][band]` */
export type Energies = readonly Float64Array[];

export function readEig(
  source: Source,
  checkpoint: Pick<Checkpoint, 'file' | 'bands' | 'points'>,
  limits: ReadLimits,
): Promise<Energies> {
  const { bands, points, file } = checkpoint;
  const shape = `${file} has ${bands} bands at ${points} k-points`;
  return readText(
    source,
    async (reader) => {
      const energies = Array.from({ length: points }, () => new Float64Array(bands));
      await reader.requireLine('the first energy');
      for (let point = 1; point <= points; point++) {
        for (let band = 1; band <= bands; band++) {
          if (point * band > 1 && !reader.tryLine() && !(await reader.nextLine())) {
            throw reader.error(
              `the file ends before band ${band} of k-point ${point}, but ${shape}`,
              `It is cut short or from another run. ${RESTORE_FILE}`,
            );
          }
          // From k-point 10 000 on, columns of five digits touch.
          const found = [reader.integer(I5), reader.integer(point < 1e5 ? I5 : Infinity)];
          if (found[0] !== band || found[1] !== point) {
            throw reader.error(
              `band ${found[0]} of k-point ${found[1]} stands where band ${band} of k-point ${point} should, as ${shape}`,
              SAME_RUN,
            );
          }
          energies[point - 1][band - 1] = readBounded(reader, MAX_LENGTH);
          reader.endLine();
        }
      }
      if (await reader.nextLine()) throw reader.error(`the file goes on, but ${shape}`, SAME_RUN);
      return energies;
    },
    limits,
  );
}
