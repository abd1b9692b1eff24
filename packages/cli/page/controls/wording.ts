// The libraries' remedies name flags and options. On the page they name its controls.
import { printable } from '../../src/output/text.js';
import type { Control } from './flags.js';

/** A flag, alone or in brackets after its option, as in `spinOrder (--spin-order)`. */
const FLAG = /\b([a-z]\w*) \((?:\w+, )?--([a-z][a-z\d-]*)\)|(?<![\w-])--([a-z][a-z\d-]*)/g;

const TO_THE_COMMAND = /use a machine with more memory(?: or raise memoryLimit)?/gi;

export const controlOf = (form: HTMLFormElement, flag: string): Control | null =>
  form.querySelector<Control>(`[name="${flag}"], select:has([value="--${flag}"])`);

export function labelOf(control: Control): string {
  const label = control.closest('.choices')?.querySelector('legend') ?? control.labels![0].querySelector('b');
  return `“${label!.textContent!.trim().replace(/\s+/g, ' ')}”`;
}

/** The text for the page, and the controls that it names. */
export function reworded(message: string, form: HTMLFormElement): { text: string; named: Control[] } {
  const named: Control[] = [];
  const text = printable(message)
    .replace(FLAG, (whole, word?: string, bracketed?: string, alone?: string) => {
      const flag = (bracketed ?? alone)!;
      const control = controlOf(form, flag);
      if (!control) return alone ? `the command’s ${whole}` : `${word} (the command’s --${flag})`;
      named.push(control);
      if (control.name !== flag) return `“${control.querySelector(`[value="--${flag}"]`)!.textContent}”`;
      const isOption = word?.toLowerCase() === flag.replaceAll('-', '');
      return alone || isOption ? labelOf(control) : `${word} (${labelOf(control)})`;
    })
    .replace(TO_THE_COMMAND, (advice) => `${advice[0]}se the hall command`);
  return { text, named };
}
