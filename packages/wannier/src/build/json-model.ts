// A tight-binding model from a JSON file with the definition that `buildModel` takes.
import { baseName, type BlochModel, InputError, type Source, streamBytes } from '@hall/core';
import {
  checkCell,
  type JsonPath,
  type JsonText,
  quoted,
  readJson,
  unpackedName,
  written,
} from '@hall/core/formats';
import type { core } from 'zod/mini';
import { filesReadNote } from '../assemble/provenance.js';
import { checkMemory, type ReadLimits } from '../memory.js';
import type { ParseOptions } from '../options.js';
import { buildModel } from './build-model.js';
import { DEFINITION } from './definition-schema.js';

/** Peak bytes for each character: the text, its values and their checked copy. */
const BYTES_PER_CHARACTER = 30;

const bounded = (source: Source, limits: ReadLimits): Source => ({
  name: source.name,
  async *stream() {
    let bytes = 0;
    for await (const chunk of streamBytes(source)) {
      checkMemory((bytes += chunk.length) * BYTES_PER_CHARACTER, 'the file', limits, { file: source.name });
      yield chunk;
    }
  },
});

/** As in hoppings[3].cell. */
const showPath = (path: JsonPath): string =>
  path.map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`)).join('') ||
  'the model';

function formError(issue: core.$ZodIssue, { value, placeOf }: JsonText): InputError {
  const { path, message } = issue;
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    return new InputError(
      `${showPath(path)} has the unknown key ${quoted(key)}`,
      `Give ${message}.`,
      placeOf([...path, key]),
    );
  }
  const found = path.reduce(
    (inner, key) => (inner as Record<PropertyKey, unknown> | undefined)?.[key],
    value,
  );
  return new InputError(`${showPath(path)} is ${written(found)}`, `Give ${message}.`, placeOf(path));
}

/** The part of the definition with which a problem of `buildModel` begins. */
function pathIn(problem: string): JsonPath {
  const [, key, index] = /(\w+)\[(\d+)\]/.exec(problem) ?? [];
  return key ? [key, Number(index)] : [/spinDegeneracy|lattice/.exec(problem)?.[0] ?? 'orbitals'];
}

export async function jsonModel(
  source: Source,
  options: ReadLimits & Pick<ParseOptions, 'spinDegeneracy' | 'spinOrder'>,
): Promise<BlochModel> {
  const json = await readJson(bounded(source, options), options);
  const parsed = DEFINITION.safeParse(json.value);
  if (!parsed.success) {
    // A misspelt key is the cause of the one that is missing.
    const { issues } = parsed.error;
    throw formError(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0], json);
  }
  const definition = parsed.data;
  const order = definition.spinful ? 'interleaved' : 'none';
  if (options.spinOrder && options.spinOrder !== order) {
    throw new InputError(
      `the model ${definition.spinful ? 'is' : 'is not'} spinful, which contradicts \`spinOrder\` ${options.spinOrder}`,
      'Drop the option, or give another model.',
      json.placeOf(['spinful']),
    );
  }
  try {
    const model = buildModel({
      ...definition,
      name: definition.name ?? unpackedName(baseName(source.name)).replace(/\.json$/i, ''),
      spinDegeneracy: options.spinDegeneracy ?? definition.spinDegeneracy,
    });
    checkCell(model.lattice);
    return { ...model, notes: [filesReadNote([source]), ...model.notes] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.problem, error.remedy, json.placeOf(pathIn(error.problem)));
  }
}
