import { printable } from '@hall/core';
import { find } from '../dom.js';
import type { Control } from './flags.js';
import { nameOf } from './wording.js';

function settingOf(control: Control): string | false {
  const { type, checked, files } = control as HTMLInputElement;
  if (type === 'checkbox') return checked && nameOf(control);
  const shown = control instanceof HTMLSelectElement ? control.selectedOptions[0]?.text : files?.[0]?.name;
  const value = control.value.trim();
  return value !== '' && `${nameOf(control)}: ${shown ?? value}`;
}

/** The controls of `part` that are set, as in "Spin order: blocked". */
export const settingsIn = (part: Element): string =>
  printable([...part.querySelectorAll<Control>('[name]')].map(settingOf).filter(Boolean).join(' · '));

/** A part of a form that folds away shows its settings in its heading, so that none is in force unseen. */
export function listFolded(form: HTMLFormElement): void {
  for (const part of form.querySelectorAll('details')) find(part, '.in-force').textContent = settingsIn(part);
}
