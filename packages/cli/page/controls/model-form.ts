// The part of the Materials tab that names a model: its files, and the options that belong to it alone.
import { find } from '../dom.js';
import type { FileList } from './file-list.js';
import { ModelOptions } from './model-options.js';

/** Nothing tells whether files that are dropped after a reload are those from before it. */
const BEFORE_RELOAD = { name: 'the files before the reload' };

export function followModel(form: HTMLFormElement, files: FileList): void {
  const [reading, symmetrising] = ['.reading', '.symmetrising'].map((part) =>
    find<HTMLFieldSetElement>(form, part),
  );
  const example = () => find<HTMLInputElement>(form, '[name=example]:checked').value;
  const readingOptions = new ModelOptions(reading, BEFORE_RELOAD);
  const symmetrisingOptions = new ModelOptions(symmetrising, example() || BEFORE_RELOAD);
  function update(): void {
    reading.disabled = example() !== '';
    symmetrising.disabled = !find<HTMLInputElement>(form, '[name=symmetrize]').checked;
    readingOptions.follow(files.model);
    symmetrisingOptions.follow(example() || files.model);
  }
  form.addEventListener('input', update);
  update();
}
