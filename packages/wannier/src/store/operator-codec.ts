// For each cell: R, the number of terms, each element as a step from the last, then the values.
import { InputError, type RealSpaceOperator } from '@hall/core';
import { cellKey, vectorAt } from '@hall/core/math';
import type { ByteReader, ByteWriter } from './bytes.js';
import type { StoredOperator } from './format.js';

/** Rounds halves away from zero, so that opposite values stay opposite. */
function toSteps(value: number, resolution: number): number {
  const steps = Math.round(Math.abs(value) / resolution);
  if (steps < 2 ** 51) return value < 0 ? -steps : steps;
  throw new InputError(
    `${value} cannot be stored in steps of ${resolution}`,
    'Use a coarser resolution, or none.',
  );
}

export function writeOperator(
  writer: ByteWriter,
  operator: RealSpaceOperator,
  resolution?: number,
  hermitian = true,
): StoredOperator {
  const { size, starts, elements, values } = operator;
  if (!values.every(Number.isFinite)) throw new InputError('an operator is not finite', 'Mend the model.');
  const isKept = (term: number, key: number): boolean =>
    resolution === undefined ||
    ((!hermitian || key > 0 || (key === 0 && Math.floor(elements[term] / size) <= elements[term] % size)) &&
      (toSteps(values[2 * term], resolution) !== 0 || toSteps(values[2 * term + 1], resolution) !== 0));
  const stored = { cells: 0, terms: 0, resolution };
  for (let index = 0; index + 1 < starts.length; index++) {
    const cell = vectorAt(operator.cells, index);
    const kept: number[] = [];
    for (let term = starts[index]; term < starts[index + 1]; term++)
      if (isKept(term, cellKey(cell))) kept.push(term);
    if (kept.length === 0) continue;
    stored.cells++;
    stored.terms += kept.length;
    cell.forEach((component) => writer.signed(component));
    writer.unsigned(kept.length);
    kept.forEach((term, i) => writer.signed(elements[term] - (i === 0 ? 0 : elements[kept[i - 1]])));
    for (const term of kept) {
      for (const value of [values[2 * term], values[2 * term + 1]]) {
        if (resolution === undefined) writer.float(value);
        else writer.signed(toSteps(value, resolution));
      }
    }
  }
  return stored;
}

/** Adds O_ji(−R) = O_ij(R)* to the stored half. */
function withPartners(half: RealSpaceOperator): RealSpaceOperator {
  const { size } = half;
  const keyed = Array.from({ length: half.starts.length - 1 }, (_, index) => ({
    index,
    key: cellKey(vectorAt(half.cells, index)),
  }));
  if (keyed.some(({ key }) => key < 0)) throw new RangeError('a cell is outside the stored half');
  const mirrored = keyed.filter(({ key }) => key > 0).map(({ index, key }) => ({ index, key: -key }));
  const order = [...keyed, ...mirrored].sort((a, b) => a.key - b.key);
  const cells = new Int32Array(3 * order.length);
  const starts = new Uint32Array(order.length + 1);
  const elements = new Uint32Array(2 * half.elements.length);
  const values = new Float64Array(2 * elements.length);
  let count = 0;
  const push = (element: number, re: number, im: number): void => {
    elements[count] = element;
    values[2 * count] = re;
    values[2 * count++ + 1] = im;
  };
  order.forEach(({ index, key }, at) => {
    cells.set(
      vectorAt(half.cells, index).map((component) => (key < 0 ? -component : component)),
      3 * at,
    );
    for (let term = half.starts[index]; term < half.starts[index + 1]; term++) {
      const element = half.elements[term];
      const partner = (element % size) * size + Math.floor(element / size);
      if (key >= 0) push(element, half.values[2 * term], half.values[2 * term + 1]);
      if (key < 0 || (key === 0 && partner !== element))
        push(partner, half.values[2 * term], 0 - half.values[2 * term + 1]);
    }
    starts[at + 1] = count;
  });
  return { size, cells, starts, elements: elements.slice(0, count), values: values.slice(0, 2 * count) };
}

/** Throws a RangeError where the data do not fit the description. */
export function readOperator(
  reader: ByteReader,
  size: number,
  stored: StoredOperator,
  hermitian = true,
): RealSpaceOperator {
  const { resolution } = stored;
  if (!(stored.cells + stored.terms <= reader.remaining))
    throw new RangeError('an operator outruns the data');
  const cells = new Int32Array(3 * stored.cells);
  const starts = new Uint32Array(stored.cells + 1);
  const elements = new Uint32Array(stored.terms);
  const values = new Float64Array(2 * stored.terms);
  for (let index = 0; index < stored.cells; index++) {
    cells.set([reader.signed(), reader.signed(), reader.signed()], 3 * index);
    const start = starts[index];
    const end = (starts[index + 1] = start + reader.unsigned());
    for (let term = start, element = 0; term < end; term++) {
      elements[term] = element += reader.signed();
      if (element < 0 || element >= size * size) throw new RangeError('an element is out of range');
    }
    for (let part = 2 * start; part < 2 * end; part++) {
      values[part] = resolution === undefined ? reader.float() : reader.signed() * resolution;
      if (!Number.isFinite(values[part])) throw new RangeError('a value is not finite');
    }
  }
  if (starts[stored.cells] !== stored.terms) throw new RangeError('the terms do not match their count');
  const operator = { size, cells, starts, elements, values };
  return resolution === undefined || !hermitian ? operator : withPartners(operator);
}
