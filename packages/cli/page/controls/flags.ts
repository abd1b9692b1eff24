// Each control is named after a flag of the command and read by that flag's parser, so a form is a command line.
import * as parse from '../../src/flag-values.js';

export type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

/** A switch is true. */
export type Flags = Record<string, string | true | File>;

/** A control whose content cannot be used. */
export class ControlError extends Error {
  constructor(
    readonly flag: string,
    remedy: string,
  ) {
    super(remedy);
  }
}

const RESPONSES = 'charge,spin,orbital';

const PARSERS: Record<string, (text: string) => unknown> = {
  fermi: parse.levels,
  mesh: parse.mesh,
  responses: parse.names,
  tolerance: parse.number,
  temperature: parse.number,
  broadening: parse.number,
  coupling: parse.number,
  m0: parse.number,
  electrons: parse.number,
  doping: parse.number,
  degeneracy: parse.number,
  'symmetry-tolerance': parse.number,
  'symmetrize-threshold': parse.number,
  'symmetrize-tolerance': parse.number,
  size: parse.wholeNumber,
  threads: parse.wholeNumber,
  'max-points': parse.number,
  'spin-degeneracy': parse.wholeNumber,
  'spin-axis': (text) => text.split(/[,\s]+/).map(parse.number),
  trust: parse.names,
};

/** An empty or disabled control leaves its flag out. An option such as `--no-position` is a switch of its own. */
export function flagsIn(part: Element): Flags {
  const flags: Flags = {};
  for (const control of part.querySelectorAll<Control>('[name]:enabled')) {
    const { name, type, checked, files } = control as HTMLInputElement;
    const value = control.value.trim();
    if (name === 'responses') flags[name] = [flags[name], checked && value].filter(Boolean).join();
    else if (!value || (['checkbox', 'radio'].includes(type) && !checked)) continue;
    else if (type === 'checkbox') flags[name] = true;
    else if (type === 'file') flags[name] = files![0];
    else if (control instanceof HTMLSelectElement && value.startsWith('--')) flags[value.slice(2)] = true;
    else flags[name] = value;
  }
  // Without the flag, a model gives all that it can.
  if (flags.responses === RESPONSES) delete flags.responses;
  return flags;
}

function optionOf(flag: string, value: Flags[string]): [string, unknown] {
  if (flag.startsWith('no-')) return [flag.slice(3), false];
  if (value === '') throw new ControlError(flag, 'Choose at least one.');
  const name = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  try {
    return [name, typeof value === 'string' && flag in PARSERS ? PARSERS[flag](value) : value];
  } catch (error) {
    throw new ControlError(flag, (error as Error).message);
  }
}

/** The options of the libraries. */
export const optionsOf = (flags: Flags): object =>
  Object.fromEntries(Object.entries(flags).map(([flag, value]) => optionOf(flag, value)));

export const pathOf = (name: string): string => (name.startsWith('-') ? `./${name}` : name);

/** Each flag with its text, as they would be typed. */
export const wordsOf = (flags: Flags): string[][] =>
  Object.entries(flags).flatMap(([flag, value]) => {
    if (value === true) return [[`--${flag}`]];
    const texts = value instanceof File ? [pathOf(value.name)] : value.split(/\s*\n\s*/);
    return texts.map((text) => [`--${flag}`, text]);
  });
