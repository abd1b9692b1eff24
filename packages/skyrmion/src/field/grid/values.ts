// What cube and XSF files share: sizes, and a stream of numbers with any number on a line.
import { type TextReader, type Vec3, vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { grown } from '../../growing-array.js';
import { showCounts } from '../cells.js';

const MAX_POINTS = 2 ** 28;

export const readVector = (reader: TextReader, unit = 1): Vec3 => vec3(() => unit * reader.number());

export function checkShape(reader: TextReader, shape: Vec3): Vec3 {
  if (shape.every((size) => size >= 1) && meshSize(shape) <= MAX_POINTS) return shape;
  throw reader.error(
    `a grid of ${showCounts(shape)} points cannot be read`,
    `Check the header of the file. The limit is ${MAX_POINTS} points.`,
  );
}

/** The next `count` numbers, which must fill their last line. */
export async function readValues(reader: TextReader, count: number, what: string): Promise<Float64Array> {
  let values = new Float64Array();
  for (let index = 0; index < count; index++) {
    if (reader.atLineEnd() && !reader.tryLine()) await reader.requireLine(`the end of ${what}`);
    if (index === values.length) values = grown(values, count);
    values[index] = reader.number();
  }
  reader.endLine();
  return values;
}
