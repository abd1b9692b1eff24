// force_constants.hdf5, compact or full, which may state a unit of its own. phono3py names the same array fc2.
import { InputError, mat3, type Source } from '@hall/core';
import { type Hdf5File, readHdf5 } from '@hall/core/formats';
import { checkSize } from '../limits.js';
import { type Expected, type Row, SAME_RUN } from './force-files.js';
import { stiffnessOf, type Units } from './units.js';

/** In the `units` of the calculator. Of a full file only the rows of the atoms `wanted` are read. */
export function parseHdf5Constants(
  source: Source,
  { yaml, count, signal }: Expected,
  wanted: readonly number[],
  units: Units,
): Promise<Row[]> {
  const place = { file: source.name };
  function parse(file: Hdf5File): Row[] {
    const name = file.has('fc2') ? 'fc2' : 'force_constants';
    const shape = file.shape(name);
    const [total, ...rest] = shape;
    if (rest.join() !== `${count},3,3` || total > count) {
      throw new InputError(
        `the force constants have the shape ${shape.join('×')}, but the supercell of ${yaml} has ${count} atoms`,
        SAME_RUN,
        place,
      );
    }
    const isFull = total === count;
    const atoms = !isFull && file.has('p2s_map') ? [...file.numbers('p2s_map')] : wanted;
    if (!isFull && atoms.length !== total) {
      throw new InputError(
        `there are ${total} rows of force constants for ${atoms.length} atoms of the primitive cell`,
        'Name the yaml of the run that wrote the force constants, or write them with --full-fc.',
        place,
      );
    }
    const factor = file.has('physical_unit')
      ? stiffnessOf(file.text('physical_unit'), place) / units.stiffness
      : 1;
    return atoms.map((atom, at) => {
      const row = isFull ? atom : at;
      const values = file.numbers(name, [row, row + 1]);
      const blocks = Array.from({ length: count }, (_, other) =>
        mat3((i, j) => factor * checkSize(values[9 * other + 3 * i + j], place)),
      );
      return { atom, blocks };
    });
  }
  return readHdf5(source, parse, { signal });
}
