// The flags of a command, and their help, from the schemas of the libraries' options.
import { factsOf, type OptionFacts } from '@hall/core/options';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import * as parse from './flag-values.js';
import { flagName, withFlags } from './option-names.js';

/** How a flag differs from what its schema implies. */
export interface Syntax {
  readonly flag?: string;
  /** What stands for the value in the help. */
  readonly value?: string;
  readonly parse?: (text: string, earlier?: never) => unknown;
  /** For a value that is not yet that of the option, such as the name of a file, and so is not checked. */
  readonly isRaw?: boolean;
  /** In place of the schema's. */
  readonly help?: string;
  readonly conflicts?: string[];
  readonly required?: boolean;
}

const SYNTAX: Record<NonNullable<OptionFacts['form']>, (facts: OptionFacts) => Syntax> = {
  number: ({ unit = 'X' }) => ({ value: unit, parse: parse.number }),
  integer: () => ({ value: 'N', parse: parse.wholeNumber }),
  numbers: ({ unit = 'X' }) => ({ value: `${unit},…|FROM:TO:COUNT`, parse: parse.levels }),
  mesh: () => ({ value: 'N|N,N,N', parse: parse.mesh }),
  vector: () => ({ value: 'x,y,z', parse: parse.point }),
  names: () => ({ value: 'list', parse: parse.names }),
  choice: () => ({ value: 'name' }),
  text: () => ({ value: 'text' }),
  flag: () => ({}),
};

/** It knows the option that it stands for. */
export class SchemaFlag extends Option {
  constructor(
    flags: string,
    help: string,
    readonly optionName: string,
  ) {
    super(flags, withFlags(help));
  }
}

function flagsOf(name: string, field: z.ZodType, own: Syntax): SchemaFlag[] {
  const facts = factsOf(field);
  const {
    flag = flagName(name),
    value,
    parse,
    ...syntax
  } = { ...(facts.form && SYNTAX[facts.form](facts)), ...own };
  const { description = '', usual, choices } = facts;
  if (facts.form === 'flag') {
    const off = (help: string) => new SchemaFlag(flag.replace('--', '--no-'), help, name);
    if (usual === true) return [off(syntax.help ?? `do not ${description}`)];
    return [
      new SchemaFlag(flag, syntax.help ?? description, name),
      ...(usual ? [off(`the opposite of ${flag}`)] : []),
    ];
  }
  const help = `${syntax.help ?? description}${usual === undefined ? '' : ` (default: ${usual})`}`;
  const option = new SchemaFlag(`${flag} <${value}>`, help, name).makeOptionMandatory(
    syntax.required ?? false,
  );
  if (facts.form === 'choice') return [option.choices(choices!)];
  if (!parse) return [option];
  return [
    option.argParser((text, earlier) => {
      const parsed = parse(text, earlier as never);
      if (syntax.isRaw || field.safeParse(parsed).success) return parsed;
      throw new InvalidArgumentError(`Give ${facts.expected}.`);
    }),
  ];
}

type Names<Schema extends z.ZodObject> = keyof Schema['shape'] & string;

/**
 * Adds flags under a heading of the help: for the options in `only`, or for all that can be typed and have none yet.
 * `syntax` is for those whose text is not of a plain form.
 */
export function addFlags<Schema extends z.ZodObject>(
  command: Command,
  heading: string,
  schema: Schema,
  syntax: Partial<Record<Names<Schema>, Syntax | false>> & { readonly only?: Names<Schema>[] } = {},
): Command {
  command.optionsGroup(`${heading}:`);
  for (const name of syntax.only ?? (Object.keys(schema.shape) as Names<Schema>[])) {
    const [field, own] = [schema.shape[name], syntax[name] as Syntax | false | undefined];
    if (own === false || !(own ?? factsOf(field).form)) continue;
    const flags = flagsOf(name, field, own ?? {});
    if (command.options.some(({ long }) => long === flags[0].long)) continue;
    for (const flag of flags) command.addOption(flag.conflicts(own?.conflicts ?? []));
  }
  return command;
}
