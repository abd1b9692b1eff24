// The part of the Materials tab that names a model: its files, and the options that belong to it alone.
import type { Metal } from '@hall/metals';
import { find } from '../dom.js';
import type { FileList } from './file-list.js';
import { ModelOptions } from './model-options.js';

/** Nothing tells whether files that are dropped after a reload are those from before it. */
const BEFORE_RELOAD = { name: 'the files before the reload' };

export function offerMetals(panel: Element, metals: readonly Metal[]): void {
  const choice = find<HTMLSelectElement>(panel, '[name=metal]');
  choice.append(...metals.map(({ label, name }) => new Option(label, name)));
  choice.parentElement!.hidden = metals.length === 0;
}

export function followModel(form: HTMLFormElement, files: FileList): void {
  const [reading, symmetrising] = ['.reading', '.symmetrising'].map((part) =>
    find<HTMLFieldSetElement>(form, part),
  );
  const metal = find<HTMLSelectElement>(form, '[name=metal]');
  const checked = () => form.querySelector<HTMLInputElement>('[name=example]:checked');
  const example = () => checked()?.value ?? metal.value;
  const readingOptions = new ModelOptions(reading, BEFORE_RELOAD);
  const symmetrisingOptions = new ModelOptions(symmetrising, example() || BEFORE_RELOAD);
  /** The metals and the buttons are one choice. */
  function chooseOne(changed?: EventTarget | null): void {
    const button = checked();
    if (!button) find<HTMLInputElement>(form, '[name=example]').checked = !metal.value;
    else if (changed === metal && metal.value) button.checked = false;
    else metal.value = '';
  }
  function update(event?: Event): void {
    chooseOne(event?.target);
    reading.disabled = example() !== '';
    symmetrising.disabled = !find<HTMLInputElement>(form, '[name=symmetrize]').checked;
    readingOptions.follow(files.model);
    symmetrisingOptions.follow(example() || files.model);
  }
  form.addEventListener('input', update);
  update();
}
