// What the controls of a form hold, taken out so that it can be put back.
import type { Control } from './flags.js';

/** The `value` of a box or a radio button tells it from others of its name. */
export interface Value {
  readonly name: string;
  readonly value: string;
  readonly checked?: boolean;
  readonly file?: File;
}

const controlsIn = (part: Element) => [...part.querySelectorAll<HTMLInputElement>('[name]')];

const isChoice = ({ type }: Control) => type === 'checkbox' || type === 'radio';

export const valuesIn = (part: Element): Value[] =>
  controlsIn(part).map((control) => {
    const { name, value, checked, files } = control;
    return files
      ? { name, value: '', file: files[0] }
      : { name, value, ...(isChoice(control) && { checked }) };
  });

/** A control that has none of the values stays as it is. */
export function putBack(part: Element, values: readonly Value[]): void {
  for (const control of controlsIn(part)) {
    const own = values.find(
      ({ name, value }) => name === control.name && (!isChoice(control) || value === control.value),
    );
    if (!own) continue;
    if (isChoice(control)) control.checked = !!own.checked;
    else if (own.file) {
      const chosen = new DataTransfer();
      chosen.items.add(own.file);
      control.files = chosen.files;
    } else control.value = own.value;
  }
}

/** Leaves out every flag of `part`. */
export function clear(part: Element): void {
  for (const control of controlsIn(part))
    if (isChoice(control)) control.checked = false;
    else control.value = '';
}
