// A JSON file that must fit a schema. Each complaint names the key, what was expected and what was found.
import { InputError } from '@hall/core';
import { readJson, written } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { z } from 'zod';

type Schema = z.core.JSONSchema.JSONSchema;

const MOST_PROBLEMS = 5;

const NOUNS: Record<string, readonly [one: string, many: string]> = {
  number: ['a number', 'numbers'],
  integer: ['a whole number', 'whole numbers'],
  string: ['a text in quotes', 'texts in quotes'],
  boolean: ['true or false', 'values true or false'],
  array: ['a list', 'lists'],
  object: ['an object', 'objects'],
  null: ['null', 'nulls'],
};

function detailsOf(schema: Schema): string {
  const { type, items, prefixItems, properties = {}, minimum = -Infinity, maximum = Infinity } = schema;
  const keys = Object.entries(properties as Record<string, Schema>).map(([key, { const: value }]) =>
    value === undefined ? written(key) : `${written(key)}: ${written(value)}`,
  );
  if (prefixItems) return ` of ${prefixItems.length} ${inWords(prefixItems[0] as Schema, 1)}`;
  if (type === 'array') return ` of ${inWords(items as Schema, 1)}`;
  if (type === 'object') return keys.length > 0 ? ` { ${keys.join(', ')} }` : '';
  const bounds = Object.entries({ from: minimum, 'up to': maximum });
  return bounds.map(([word, x]) => (Math.abs(x) < Number.MAX_SAFE_INTEGER ? ` ${word} ${x}` : '')).join('');
}

/** `form` is 1 for the plural. */
function inWords(schema: Schema, form = 0): string {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return choices.map((choice) => inWords(choice, form)).join(', or ');
  const values = schema.const === undefined ? schema.enum : [schema.const];
  if (values) return `${form ? 'the words ' : ''}${values.map(written).join(' or ')}`;
  return [schema.type]
    .flat()
    .map((type) => NOUNS[type!][form] + detailsOf({ ...schema, type }))
    .join(', or ');
}

/** Undefined leaves an issue with the message that its schema gives. */
function complaint(issue: z.core.$ZodRawIssue): string | undefined {
  const found = (input: unknown) => (input === undefined ? 'it is missing' : `found ${written(input)}`);
  const { code, inst, input } = issue;
  if (code === 'too_small' || code === 'too_big') {
    const bound = code === 'too_small' ? `at least ${issue.minimum}` : `at most ${issue.maximum}`;
    if (!Array.isArray(input))
      return `expected ${input === '' ? 'a text that is not empty' : bound}, but ${found(input)}`;
  }
  if (!(inst instanceof z.ZodType) || code === 'custom') return undefined;
  const schema = z.toJSONSchema(inst, { io: 'input' });
  if (code === 'unrecognized_keys')
    return `there is no key ${issue.keys.slice(0, MOST_PROBLEMS).map(written).join(' or ')}, only ${Object.keys(schema.properties!).join(', ')}`;
  if (code === 'invalid_union' && issue.discriminator) {
    const key = issue.discriminator;
    const kinds = (schema.oneOf ?? schema.anyOf)!.map(({ properties }) =>
      inWords(properties![key] as Schema),
    );
    return `expected ${kinds.join(' or ')}, but ${found((input as Record<string, unknown>)[key])}`;
  }
  return `expected ${inWords(schema)}, but ${found(input)}`;
}

/** Where a value has the form of just one of its choices, the fault is named within that one. */
function innermost(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const choices = issue.code === 'invalid_union' ? issue.errors : [];
  const alike = choices.filter((issues) => issues.every(({ path }) => path.length > 0));
  if (alike.length !== 1) return [issue];
  return alike[0].flatMap((inner) => innermost({ ...inner, path: [...issue.path, ...inner.path] }));
}

export async function readCheckedJson<Shape extends z.ZodType>(
  file: string,
  shape: Shape,
  remedy: string,
): Promise<z.output<Shape>> {
  const parsed = shape.safeParse((await readJson(fileSource(file))).value, { error: complaint });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues
    .flatMap(innermost)
    .slice(0, MOST_PROBLEMS)
    .map(({ path, message }) => `${path.length > 0 ? `${z.core.toDotPath(path)}: ` : ''}${message}`);
  throw new InputError(problems.join('; '), remedy, { file });
}
