// The libraries' messages name flags and options. On the page they name its controls.
import { printable } from '@hall/core';
import { withFlags } from '../../src/option-names.js';
import type { Control } from './flags.js';

/** What only a program or a shell can do, and what the page has in its place. Flags are reworded afterwards. */
const PHRASES: [RegExp, string][] = [
  [/(u)se a machine with more memory( or raise memoryLimit)?/gi, '$1se the hall command'],
  [/If virtual memory is limited.*/g, 'Close other tabs, or use the hall command.'],
  [/or a machine with more memory/g, 'or the hall command'],
  [/; in buildModel, [^.]*/g, ''],
  [/(--magmom), (--\S+) and operations/g, '$1 and $2'],
  [/Fermi levels \((--fermi)\)/g, '$1'],
  [/in its modelError/g, 'in its error bar'],
  [/(--relative) is given/g, '$1 is ticked'],
  [/name it, or set --checkpoint/g, 'choose --checkpoint'],
  [/name (the file that you mean)/g, 'keep only $1'],
  [/Name (the file that you mean)/g, 'Keep only $1'],
  [/Name (that file|the POSCAR|the \.chk file)/g, 'Add $1'],
  [/drop (the option|it(?=,))/g, 'undo that setting'],
  [/Drop (the option|it(?=,))/g, 'Undo that setting'],
  [/(hall \w+) and --([a-z-]+) (\w+)/g, '$1, with its setting “$2” at $3'],
];

/** A flag, alone or in brackets after its option, as in `Drop spinOrder (--spin-order)`. */
const FLAG =
  /(?:\b(?<verb>[Ll]eave out|[Dd]rop|[Aa]dd) )?(?:\b(?<word>[a-z]\w*) \((?<alias>\w+, )?--(?<bracketed>[a-z][a-z\d-]*)\)|(?<![\w-])--(?<alone>[a-z][a-z\d-]*))/g;

/** How a control is set, and unset. */
const VERBS: Record<string, [string, string] | undefined> = {
  checkbox: ['tick', 'untick'],
  'select-one': ['choose', 'reset'],
};

export const controlOf = (form: HTMLFormElement, flag: string): Control | null =>
  form.querySelector<Control>(`[name="${flag}"], select:has([value="--${flag}"])`);

export function nameOf(control: Control): string {
  const label = control.closest('.choices')?.querySelector('legend') ?? control.labels![0].querySelector('b');
  return label!.textContent!.trim().replace(/\s+/g, ' ');
}

export const labelOf = (control: Control): string => `“${nameOf(control)}”`;

function verbFor(verb: string, { type }: Control): string {
  const own = (VERBS[type] ?? ['fill in', 'clear'])[/add/i.test(verb) ? 0 : 1];
  return /^[A-Z]/.test(verb) ? own[0].toUpperCase() + own.slice(1) : own;
}

function phraseFor(
  { verb, word, alias, bracketed, alone }: Record<string, string | undefined>,
  control: Control | null,
): string {
  const flag = (bracketed ?? alone)!;
  // As in the notes that a .hall file keeps from the command that made it.
  if (!control)
    return [verb, word ?? `“${flag.replaceAll('-', ' ')}”`, '(not on this page)'].filter(Boolean).join(' ');
  const choice = control.querySelector<HTMLOptionElement>(`[value="--${flag}"]`);
  const label = `${choice ? `“${choice.text}” under ` : ''}${labelOf(control)}`;
  const names = [flag.replaceAll('-', ''), nameOf(control).toLowerCase().split(' ').at(-1)];
  if (word && (alias || !names.includes(word.toLowerCase())))
    return [verb, word, `(${label})`].filter(Boolean).join(' ');
  return verb ? `${verbFor(verb, control)} ${label}` : label;
}

const literally = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** The text for the page, and the controls that it names. The names of the user's files stay as they are. */
export function reworded(
  message: string,
  form: HTMLFormElement,
  fileNames: readonly string[] = [],
): { text: string; named: Control[] } {
  const named: Control[] = [];
  const reword = (text: string) =>
    PHRASES.reduce((own, [phrase, replacement]) => own.replace(phrase, replacement), withFlags(text)).replace(
      FLAG,
      (...match) => {
        const parts = match.at(-1);
        const control = controlOf(form, parts.bracketed ?? parts.alone);
        if (control) named.push(control);
        return phraseFor(parts, control);
      },
    );
  const pieces =
    fileNames.length > 0 ? message.split(new RegExp(`(${fileNames.map(literally).join('|')})`)) : [message];
  return { text: printable(pieces.map((piece, at) => (at % 2 ? piece : reword(piece))).join('')), named };
}
