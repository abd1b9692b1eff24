import { type BlochModel, InputError } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { PARSE_OPTIONS, symmetrizeModel } from '@hall/wannier';
import { bundledModel, type BundledModelName, readModel, type ReadOptions } from '@hall/wannier/node';
import { metalNamed } from './metals.js';

export const DEFAULT_EXAMPLE: BundledModelName = 'Pt';

export interface ModelFlags extends Omit<ReadOptions, 'memoryLimit' | 'signal' | 'lattice' | 'centres'> {
  readonly example?: BundledModelName;
  readonly metal?: string;
  readonly symmetrize?: boolean;
  readonly magmom?: string;
  readonly symmetrizeThreshold?: number;
  readonly symmetrizeTolerance?: number;
}

/** A bundled model needs its own flag, so that a mistyped path can never pass for one. */
async function namedModel(path: string | undefined, flags: ModelFlags): Promise<BlochModel> {
  const options = optionsFor(PARSE_OPTIONS, flags) as ReadOptions;
  const [first, second] = Object.entries({
    'a model': path,
    '--example': flags.example,
    '--metal': flags.metal,
  }).flatMap(([source, value]) => (value === undefined ? [] : [source]));
  if (second) throw new InputError(`both ${first} and ${second} were given`, 'Give one of them.');
  if (path !== undefined) return readModel(path, options);
  if (Object.keys(options).length > 0) {
    throw new InputError(
      'flags for reading a model were given without a model',
      'Name the seed or one of its files.',
    );
  }
  if (flags.metal !== undefined) return readModel((await metalNamed(flags.metal)).file);
  const name = flags.example ?? DEFAULT_EXAMPLE;
  return { ...(await bundledModel(name)), name: `${name} (bundled)` };
}

export async function loadModel(path: string | undefined, flags: ModelFlags): Promise<BlochModel> {
  const options = {
    moments: flags.magmom,
    threshold: flags.symmetrizeThreshold,
    tolerance: flags.symmetrizeTolerance,
  };
  if (!flags.symmetrize && Object.values(options).some((value) => value !== undefined)) {
    throw new InputError(
      'flags for symmetrising were given without --symmetrize',
      'Add it, or leave them out.',
    );
  }
  const model = await namedModel(path, flags);
  return flags.symmetrize ? (await symmetrizeModel(model, options)).model : model;
}
