import { checkFields, factsOf, option, parseOptions } from '@hall/core/options';
import { expect, test } from 'vitest';
import { z } from 'zod';

const SCHEMA = z.strictObject({
  mesh: option.mesh('the k-mesh', { max: 100 }).nonoptional(),
  temperature: option.number('the temperature', { min: 0, unit: 'K' }).default(300),
  kind: option.choice('the kind', ['a', 'b', 'c']),
});

test('a schema fills in defaults, and knows its help', () => {
  expect(parseOptions(SCHEMA, { mesh: Int32Array.of(2, 3, 4) })).toEqual({
    mesh: [2, 3, 4],
    temperature: 300,
  });
  expect(factsOf(SCHEMA.shape.temperature)).toMatchObject({
    description: 'the temperature',
    usual: 300,
    unit: 'K',
  });
});

test.for([
  [{}, '`mesh` is missing. Give the k-mesh.'],
  [{ mesh: 0, temprature: 1 }, 'there is no option "temprature". Choose from mesh, temperature, kind.'],
  [{ mesh: 2, temperature: Infinity }, '`temperature` cannot be Infinity. Give a number from 0 K.'],
  [{ mesh: 2, kind: 'd' }, '`kind` cannot be "d". Give a, b or c.'],
])('%o is refused with its remedy', ([options, message]) => {
  expect(() => parseOptions(SCHEMA, options)).toThrow(message);
});

test('the fields of data are not named as options', () => {
  expect(() => checkFields('the job', SCHEMA.shape, { mesh: 0 })).toThrow(/^the job cannot have "mesh": 0/);
});
