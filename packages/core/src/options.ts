import { InputError } from './errors.js';

/** A misspelt option would otherwise give a plausible number for other settings. */
export function checkNames(options: object, names: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new InputError(`there is no option "${unknown}"`, `Choose from ${names.join(', ')}.`);
}

/** Those of `names` that have a value, so that the defaults of the next function hold for the rest. */
export function given<Options extends object, Name extends keyof Options>(
  options: Options,
  names: readonly Name[],
): Pick<Options, Name> {
  const entries = names.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]);
  return Object.fromEntries(entries);
}
