// A form, read as a job for the worker and as the command that does the same.
import { printable } from '@hall/core';
import type { Input } from '@hall/plot/series';
import { commandLine } from '../../src/output/record.js';
import { find } from '../dom.js';
import type { Job } from '../work/messages.js';
import type { FileList } from './file-list.js';
import { type Flags, flagsIn, optionsOf, pathOf, wordsOf } from './flags.js';

/** Of @hall/cli, from the build. */
declare const HALL_VERSION: string;

export interface Settings {
  /** These change whenever the model, or anything at all, does. */
  readonly modelKey: string;
  readonly key: string;
  readonly commandLine: string;
  /** What the downloads record, of the model alone and of its sum. */
  readonly modelInput: Input;
  readonly input: Input;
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
  const files = model.example || model.metal ? undefined : fileList?.used;
  const modelKey = keyOf([model, files]);
  const path = files && fileList!.path ? [pathOf(fileList!.path)] : [];
  const read = [...(files ?? []), ...Object.values(model).filter((value) => value instanceof File)];
  const inputOf = (name: string, flags: Flags): Input => ({
    command: commandLine([name, ...path], wordsOf(flags)),
    version: HALL_VERSION,
    files: read.map((file) => file.name).sort(),
  });
  const { threads, ...deciding } = sum;
  const input = inputOf(command, { ...model, ...deciding });
  const machine = wordsOf({ ...(threads && { threads }), backend: 'wasm' }).flat();
  return {
    modelKey,
    key: keyOf([modelKey, sum]),
    commandLine: printable([input.command, ...machine].join(' ')),
    modelInput: inputOf(command === 'skyrmion' ? command : 'bands', model),
    input,
    job() {
      if (files) fileList!.check();
      return { command, modelKey, model: { ...optionsOf(model), files }, sum: optionsOf(sum) };
    },
  };
}
