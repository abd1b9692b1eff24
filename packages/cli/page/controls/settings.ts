// A form, read as a job for the worker and as the command that does the same.
import { find } from '../dom.js';
import type { Job } from '../work/messages.js';
import type { FileList } from './file-list.js';
import { flagsIn, optionsOf, pathOf, wordsOf } from './flags.js';

export interface Settings {
  /** These change whenever the model, or anything at all, does. */
  readonly modelKey: string;
  readonly key: string;
  readonly commandLine: string;
  /** Throws a `ControlError`. */
  job(): Job;
}

const ids = new WeakMap<File, number>();
let filesSeen = 0;

/** A file that is chosen anew counts as another, whatever its name. */
const keyOf = (settings: unknown): string =>
  JSON.stringify(settings, (_, value) => {
    if (!(value instanceof File)) return value;
    if (!ids.has(value)) ids.set(value, ++filesSeen);
    return ids.get(value);
  });

export function settingsOf(form: HTMLFormElement, fileList?: FileList): Settings {
  const command = form.dataset.command as Job['command'];
  const [model, sum] = ['.model', '.sum'].map((part) => flagsIn(find(form, part)));
  const files = model.example ? undefined : fileList?.used;
  const modelKey = keyOf([model, files]);
  const path = files?.slice(0, 1).map(pathOf) ?? [];
  return {
    modelKey,
    key: keyOf([modelKey, sum]),
    commandLine: ['hall', command, ...path, ...wordsOf(model), ...wordsOf(sum), '--backend wasm'].join(' '),
    job() {
      if (files) fileList!.check();
      return { command, modelKey, model: { ...optionsOf(model), files }, sum: optionsOf(sum) };
    },
  };
}
