import { InputError } from './errors.js';

/** A misspelt option would otherwise give a plausible number for other settings. */
export function checkNames(options: object, names: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new InputError(`there is no option "${unknown}"`, `Choose from ${names.join(', ')}.`);
}
