// How to read or symmetrise one model says nothing about the next, so such options go with their model.
import { printable } from '@hall/core';
import { find } from '../dom.js';
import { settingsIn } from './folded.js';
import { clear, putBack, valuesIn } from './values.js';

/** The name of a bundled model, or an object for each Hamiltonian that is dropped. */
export type Owner = string | { readonly name: string };

export class ModelOptions {
  /** Options that are set while there is none are meant for the next. */
  constructor(
    private readonly part: HTMLFieldSetElement,
    private owner?: Owner,
  ) {}

  /** Clears the options of an earlier model, says so, and offers them back. */
  follow(owner?: Owner): void {
    const { part, owner: earlier } = this;
    this.owner = owner;
    if (earlier === undefined || earlier === owner) return;
    const [values, settings] = [valuesIn(part), settingsIn(part)];
    if (!settings) return;
    clear(part);
    const notice = find(part, '.cleared');
    const name = printable(typeof earlier === 'string' ? earlier : earlier.name);
    find(notice, 'span').textContent =
      `These settings were for ${name}, and are no longer in force. ${settings}`;
    notice.hidden = false;
    find(notice, 'button').onclick = () => {
      putBack(part, values);
      notice.hidden = true;
      find(part, 'summary').focus();
      part.form!.dispatchEvent(new Event('input'));
    };
  }
}
