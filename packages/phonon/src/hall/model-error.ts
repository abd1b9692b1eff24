// κ of each variant of a model, and from those the error of the model.
import { mat3 } from '@hall/core';
import { largestSize } from '@hall/core/math';
import { isUnstable } from '../dynamics/unstable.js';
import type { PhononModel } from '../model.js';
import { varied } from '../variants.js';
import type { Kappa } from './types.js';
import type { ModelSum } from './zone-sum.js';

export interface VariedSum extends ModelSum {
  readonly variants: readonly ModelSum[];
}

/** A variant that is unstable leaves the whole of κ in doubt. */
export async function sumWithVariants(
  model: PhononModel,
  sum: (one: PhononModel) => Promise<ModelSum>,
): Promise<VariedSum> {
  const own = await sum({ ...model, variants: undefined });
  const others: { factor: number; other?: ModelSum }[] = [];
  for (const variant of model.variants ?? []) {
    const other = await sum(varied(model, variant)).catch((error) =>
      isUnstable(error) ? undefined : Promise.reject(error),
    );
    others.push({ factor: variant.factor, other });
  }
  function read(vector: number): Kappa {
    const kappa = own.read(vector);
    if (others.length === 0) return kappa;
    const values = others.map(({ other }) => other?.read(vector).value);
    const modelError = kappa.value.map((tensor, t) =>
      mat3((a, b) => {
        const whole = a === b ? 0 : largestSize(tensor.flat());
        return Math.hypot(
          ...values.map((value, at) => (value ? others[at].factor * (value[t][a][b] - tensor[a][b]) : whole)),
        );
      }),
    );
    return { ...kappa, modelError };
  }
  return { ...own, read, variants: others.flatMap(({ other }) => other ?? []) };
}
