import { InputError, printable } from '@hall/core';
import { findModelFiles, writeModel, type WriteOptions, type WrittenModel } from '@hall/wannier/node';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkFile, deliver } from '../output/deliver.js';

interface Flags extends ModelFlags, Omit<WriteOptions, 'keep'> {
  readonly json?: boolean;
}

/** What `hall convert --json` prints. The notes are the model's warnings, then what the format cannot hold. */
interface ConvertDocument extends WrittenModel {
  readonly schema: 'hall/convert/1';
  readonly model?: string;
}

const showSize = (bytes: number): string =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

export async function runConvert(
  first: string | undefined,
  second: string | undefined,
  flags: Flags,
): Promise<void> {
  const isReady = (flags.example ?? flags.metal) !== undefined;
  const [input, output] = isReady && second === undefined ? [undefined, first] : [first, second];
  // Checked before the model is read, which can take minutes.
  if (output === undefined || !/(\.hall|_tb\.dat)$/i.test(output)) {
    throw new InputError(
      output === undefined ? 'no output is named' : 'the name does not tell the format',
      'Name the model and then NAME.hall or NAME_tb.dat, as in: hall convert Fe.chk Fe.hall.',
      { file: output },
    );
  }
  checkFile(output, 'convert', '');
  const model = await loadModel(input, flags);
  const own = input === undefined ? [] : await findModelFiles(input, flags);
  const keep = [...own, flags.spinMatrices, flags.orbitalMatrices].filter((path) => path !== undefined);
  const written = await writeModel(output, model, {
    resolution: flags.resolution,
    overwrite: flags.overwrite,
    keep,
  });
  const document: ConvertDocument = {
    schema: 'hall/convert/1',
    model: model.name,
    ...written,
    notes: [...model.notes.filter(({ level }) => level === 'warning'), ...written.notes],
  };
  const table = () =>
    written.files.map(({ path, bytes }) => `Wrote ${printable(path)} (${showSize(bytes)})`).join('\n');
  await deliver({ document, table, csv: () => '' }, flags);
}
