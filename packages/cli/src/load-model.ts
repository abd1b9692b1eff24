import { InputError, type BlochModel } from '@hall/core';
import { bundledModel, readModel, type BundledModelName, type ReadOptions } from '@hall/wannier/node';

const READ_FLAGS = ['spinOrder', 'spinDegeneracy', 'projections', 'spinMatrices', 'orbitalMatrices'] as const;

export interface ModelFlags extends Pick<ReadOptions, (typeof READ_FLAGS)[number]> {
  readonly example?: BundledModelName;
}

/** A bundled model needs its own flag, so that a mistyped path can never pass for one. */
export async function loadModel(path: string | undefined, flags: ModelFlags): Promise<BlochModel> {
  const given = READ_FLAGS.filter((name) => flags[name] !== undefined);
  if (path !== undefined) {
    if (flags.example) throw new InputError('both a model and --example were given', 'Give one of them.');
    return readModel(path, Object.fromEntries(given.map((name) => [name, flags[name]])));
  }
  if (given.length > 0) {
    throw new InputError(
      'flags for reading a model were given without a model',
      'Name the seed or one of its files.',
    );
  }
  const name = flags.example ?? 'Pt';
  return { ...(await bundledModel(name)), name: `${name} (bundled)` };
}
