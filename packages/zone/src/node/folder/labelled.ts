// The components of a sum as named quantities.
import type { Quantity } from '@hall/core';
import type { SumLabels } from '../../store.js';
import type { SumRecord } from './stored-sum.js';

export interface LabelledEstimate {
  /** What the first index runs over. */
  readonly rows: Quantity<readonly number[]> & { readonly name: string };
  /** `value[row][component]`. The error is absent where too little is done to tell. */
  readonly quantities: readonly (Quantity<number[][]> & {
    readonly name: string;
    readonly components: readonly string[];
    readonly error?: number[][];
  })[];
}

/** As xy, or z_xy for [z][x][y]. */
function indicesOf(rank: number): string[] {
  if (rank === 0) return [''];
  return [...'xyz'].flatMap((axis) =>
    indicesOf(rank - 1).map((rest) => axis + (rank === 3 ? '_' : '') + rest),
  );
}

export function labelled(
  { tensors, components, labels }: SumRecord,
  value: Float64Array,
  error?: Float64Array,
): LabelledEstimate {
  const sizes = tensors.map(({ rank }) => 3 ** rank);
  const startOf = (output: number) => sizes.slice(0, output).reduce((sum, size) => sum + size, 0);
  const width = startOf(sizes.length);
  const { rows, tensors: names }: SumLabels = labels ?? {
    rows: { name: 'row', unit: '1', values: [...Array(components / width).keys()] },
    tensors: tensors.map((_, output) => ({ name: `tensor ${output}`, unit: '1', factor: 1 })),
  };
  const quantities = names.map(({ name, unit, factor, components: own }, output) => {
    const read = (sums: Float64Array, scale: number) =>
      rows.values.map((_, row) =>
        Array.from({ length: sizes[output] }, (_, c) => scale * sums[row * width + startOf(output) + c] + 0),
      );
    return {
      name,
      unit,
      components: own ?? indicesOf(tensors[output].rank),
      value: read(value, factor),
      error: error && read(error, Math.abs(factor)),
    };
  });
  return { rows: { name: rows.name, unit: rows.unit, value: rows.values }, quantities };
}
