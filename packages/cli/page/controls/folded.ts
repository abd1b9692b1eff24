import { printable } from '../../src/output/text.js';
import { find } from '../dom.js';
import { flagsIn, wordsOf } from './flags.js';

/** A part of a form that folds away shows its flags in its heading, so that none is in force unseen. */
export function listFolded(form: HTMLFormElement): void {
  for (const part of form.querySelectorAll('details'))
    find(part, 'summary code').textContent = printable(wordsOf(flagsIn(part)).flat().join(' '));
}
