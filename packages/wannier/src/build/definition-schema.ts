// The form of a ModelDefinition in JSON. An unknown key is refused, since a misspelt one would change the model.
import { MAX_CELL_INDEX, MAX_ORBITALS } from '@hall/core';
import * as z from 'zod/mini';

/** Far above any length in Å or energy in eV. */
const MAX_SIZE = 1e6;

const bounded = (limit: number, error: string) =>
  z.number({ error }).check(z.gte(-limit, { error }), z.lte(limit, { error }));
const real = bounded(MAX_SIZE, 'a number up to 10⁶ in size');

function object<Shape extends z.core.$ZodLooseShape>(shape: Shape) {
  return z.strictObject(shape, { error: `an object with the keys ${Object.keys(shape).join(', ')}` });
}

function list<Item extends z.ZodMiniType>(item: Item, error: string, least = 0, most = Infinity) {
  return z.array(item, { error }).check(z.minLength(least, { error }), z.maxLength(most, { error }));
}

const vector = list(real, 'two or three numbers', 2, 3);
const complex = z.union([real, object({ re: real, im: real })]);
const amplitude = z.union([complex, list(list(complex, '', 2, 2), '', 2, 2)], {
  error: 'a number, { "re": …, "im": … }, or a 2×2 matrix of those',
});
const index = z.int({ error: 'the number of an orbital, from 0' });
const cell = list(
  bounded(MAX_CELL_INDEX, `a whole number up to ${MAX_CELL_INDEX} in size`),
  'two or three whole numbers',
  2,
  3,
);

function elements<Value extends z.ZodMiniType>(value: Value) {
  return list(object({ row: index, column: index, cell: z.optional(cell), value }), 'a list of elements');
}

const vectorElements = z.optional(
  elements(z.tuple([amplitude, amplitude, amplitude], { error: 'three components, [x, y, z]' })),
);
const text = z.string({ error: 'text in quotes' });
const point = object({
  label: text,
  k: z.pipe(
    vector,
    z.transform(([x, y, height = 0]) => [x, y, height] as const),
  ),
});

export const DEFINITION = object({
  name: z.optional(text),
  lattice: list(vector, 'two or three vectors, in Å', 2, 3),
  orbitals: list(
    object({ position: vector, character: z.optional(text), energy: z.optional(amplitude) }),
    `a list of 1 to ${MAX_ORBITALS} orbitals`,
    1,
    MAX_ORBITALS,
  ),
  hoppings: elements(amplitude),
  positionMatrices: vectorElements,
  spinMatrices: vectorElements,
  orbitalMatrices: vectorElements,
  spinful: z.optional(z.boolean({ error: 'true or false' })),
  spinDegeneracy: z.optional(z.literal([1, 2], { error: '1 or 2' })),
  fermiEnergy: z.optional(real),
  path: z.optional(list(object({ from: point, to: point }), 'a list of segments', 1)),
});
