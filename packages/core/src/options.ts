// The options of a call are one zod schema, which gives their type, their checks, and the flags and help of the command.
// Messages name an option in backticks, as `maxPoints` or `position: false`, and the command turns that into its flag.
import { z } from 'zod';
import { InputError, type Place } from './errors.js';
import type { Vec3 } from './geometry.js';
import type { TaskControl } from './result.js';
import { written } from './text/lines.js';

/** What the helpers of `option` record of a field. */
export interface OptionFacts {
  readonly description?: string;
  /** Completes "Give …". */
  readonly expected?: string;
  /** How a value is typed. A field without one has no flag of its own. */
  readonly form?: 'number' | 'integer' | 'numbers' | 'mesh' | 'vector' | 'flag' | 'choice' | 'names' | 'text';
  readonly unit?: string;
  readonly choices?: readonly string[];
  /** The default, where the schema has one. A flag may have one without: `either` if it depends on the input. */
  readonly usual?: unknown;
  readonly isRequired?: boolean;
}

export interface Range {
  readonly min?: number;
  /** Infinity is allowed only if it is given here. */
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  readonly unit?: string;
  /** Follows the range in a refusal. */
  readonly hint?: string;
}

function inRange(
  { min = -Infinity, max, above = -Infinity, below = Infinity }: Range,
  base = z.number(),
): z.ZodType<number, number> {
  const finite = base
    .gte(min)
    .lte(max ?? Infinity)
    .gt(above)
    .lt(below);
  return max === Infinity ? finite.or(z.literal(Infinity)) : finite;
}

function rangeText({ min, max, above, below, unit }: Range): string {
  const from = min !== undefined ? ` from ${min}` : above !== undefined ? ` above ${above}` : '';
  const to = Number.isFinite(max) ? `${min === undefined ? ' up' : ''} to ${max}` : '';
  const under = below === undefined ? '' : `${min !== undefined ? ' to' : from ? ' and' : ''} below ${below}`;
  return `${from}${to}${under}${unit ? `${from || to || under ? '' : ' in'} ${unit}` : ''}`;
}

const plain = (value: unknown) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value);

type Field<Value> = z.ZodOptional<z.ZodType<Value, Value>>;

function field<Value>(description: string, schema: z.ZodType, facts: OptionFacts): Field<Value> {
  return (schema as z.ZodType<Value, Value>).optional().meta({ ...facts, description });
}

/** The fields of a schema. Each may be left out, unless `.default()` or `.nonoptional()` follows. */
export const option = {
  number: (help: string, range: Range = {}): Field<number> =>
    field(help, inRange(range), {
      form: 'number',
      unit: range.unit,
      expected: `a number${rangeText(range)}${range.hint ? `; ${range.hint}` : ''}`,
    }),

  /** From 1, unless the range says otherwise. */
  integer(help: string, given: Range = {}): Field<number> {
    const range = { min: 1, ...given };
    return field(help, inRange(range, z.int()), {
      form: 'integer',
      expected: `a whole number${rangeText(range)}`,
    });
  },

  /** One number, or a list of up to `most`. */
  numbers(help: string, range: Range, most: number): Field<number | readonly number[]> {
    const list = z.array(inRange(range)).min(1).max(most);
    const expected = `from 1 to ${most} numbers${rangeText(range)}`;
    return field(help, z.union([inRange(range), z.preprocess(plain, list)]), {
      form: 'numbers',
      unit: range.unit,
      expected,
    });
  },

  /** One count for every axis, or one for each. */
  mesh<Counts = Vec3>(help: string, given: Range = {}, axes = 3): Field<number | Counts> {
    const range = { min: 1, ...given };
    const [count, expected] = [
      inRange(range, z.int()),
      `one whole number or ${axes}, each${rangeText(range)}`,
    ];
    return field(help, z.union([count, z.preprocess(plain, z.array(count).length(axes))]), {
      form: 'mesh',
      expected,
    });
  },

  vector: (help: string, range: Range = {}): Field<Vec3> =>
    field(help, z.array(inRange(range)).length(3), {
      form: 'vector',
      expected: `three numbers${rangeText(range)}`,
    }),

  /** `usual` tells whether it holds by default. The help says what true does, starting with a verb. */
  flag: (help: string, usual: boolean | 'either' = false): Field<boolean> =>
    field(help, z.boolean(), { form: 'flag', usual, expected: 'true or false' }),

  choice: <const Name extends string>(help: string, choices: readonly Name[]): Field<Name> =>
    field(help, z.enum(choices), {
      form: 'choice',
      choices,
      expected: choices.join(', ').replace(/, (?=[^,]*$)/, ' or '),
    }),

  /** A list that is not empty, of any names or of these. */
  names<const Name extends string = string>(help: string, choices?: readonly Name[]): Field<readonly Name[]> {
    const expected = `a list of ${choices ? `any of ${choices.join(', ')}` : 'names'}`;
    return field(help, z.array(choices ? z.enum(choices) : z.string()).min(1), { form: 'names', expected });
  },

  text: (help: string): Field<string> => field(help, z.string(), { form: 'text', expected: 'a text' }),

  /** Any other value. */
  of: <Value>(help: string, expected: string, schema: z.ZodType): Field<Value> =>
    field(help, schema, { expected }),

  /** What only a program gives, such as a callback or a runner, or what the call itself checks. */
  any: <Value>(help = ''): Field<Value> => field(help, z.any(), {}),
};

/** The points of a mesh, or the cells of a supercell, along each axis. */
export const COUNTS = z.tuple([z.int().min(1), z.int().min(1), z.int().min(1)]);

export const TASK_CONTROL = {
  onProgress: option.any<TaskControl['onProgress']>('hears of the progress'),
  signal: option.any<AbortSignal>("on abort the call rejects with the signal's reason"),
};

export function factsOf(schema: z.ZodType): OptionFacts {
  const { innerType, defaultValue, type } = schema.def as {
    type: string;
    innerType?: z.ZodType;
    defaultValue?: unknown;
  };
  return {
    ...(innerType && factsOf(innerType)),
    ...schema.meta(),
    ...(type === 'default' && { usual: defaultValue }),
    ...(type === 'nonoptional' && { isRequired: true }),
  };
}

/** The options with their defaults. A misspelt one is refused, since it would give a plausible number for other settings. */
export function parseOptions<Schema extends z.ZodObject>(
  schema: Schema,
  options: unknown = {},
  place?: Place,
): z.output<Schema> {
  const { data, error } = schema.safeParse(options);
  if (!error) return data;
  const issue =
    error.issues.find(({ code, path }) => code === 'unrecognized_keys' && path.length === 0) ??
    error.issues[0];
  const name = issue.path[0] as string | undefined;
  if (name === undefined) {
    const problem =
      issue.code === 'unrecognized_keys'
        ? `there is no option "${issue.keys[0]}"`
        : `the options are ${written(options)}`;
    throw new InputError(problem, `Choose from ${Object.keys(schema.shape).join(', ')}.`, place);
  }
  const value = (options as Record<string, unknown>)[name];
  const { expected, description } = factsOf(schema.shape[name]);
  if (value === undefined) throw new InputError(`\`${name}\` is missing`, `Give ${description}.`, place);
  throw new InputError(`\`${name}\` cannot be ${written(plain(value))}`, `Give ${expected}.`, place);
}

/** The same check for the fields of data, which are no options and have no flags. `what` names the data. */
export function checkFields(what: string, fields: z.ZodRawShape, data: object): void {
  const issue = z
    .strictObject(fields)
    .safeParse(data)
    .error?.issues.toSorted((a, b) => a.path.length - b.path.length)[0];
  if (!issue) return;
  if (issue.code === 'unrecognized_keys' && issue.path.length === 0)
    throw new InputError(
      `${what} has no key ${written(issue.keys[0])}`,
      `Its keys are ${Object.keys(fields).join(', ')}.`,
    );
  const name = issue.path[0] as string;
  const value = (data as Record<string, unknown>)[name];
  const { expected, description } = factsOf(fields[name] as z.ZodType);
  const problem = value === undefined ? `lacks "${name}"` : `cannot have "${name}": ${written(value)}`;
  throw new InputError(`${what} ${problem}${description && ` (${description})`}`, `Give ${expected}.`);
}

/** Those of `options` that a schema knows, for a call that passes some of its own on. */
export const optionsFor = <Schema extends z.ZodObject>({ shape }: Schema, options: object): z.input<Schema> =>
  Object.fromEntries(
    Object.entries(options).filter(([name, value]) => name in shape && value !== undefined),
  ) as z.input<Schema>;
