// An error δ of the bands moves them against the Fermi level, so its effect is taken to be the larger of
// |σ(μ ± δ) − σ(μ)|. Those levels share each diagonalisation.
import type { HallConductivity } from '@hall/kubo';
import type { ExchangeModel } from '../exchange/types.js';

type Nested = number | readonly Nested[];

function widened(value: Nested, below: Nested, above: Nested, own?: Nested): Nested {
  if (typeof value !== 'number') {
    const part = (tensor: Nested | undefined, at: number) => (tensor as readonly Nested[])?.[at];
    return value.map((one, at) => widened(one, part(below, at), part(above, at), part(own, at)));
  }
  const change = Math.max(...[below, above].map((other) => Math.abs((other as number) - value)));
  return Math.hypot(change, (own as number) ?? 0);
}

/** The tensors that `conductivity` gives at the levels, with the error of the model's bands in their `modelError`. */
export async function withModelError(
  { energyError }: ExchangeModel,
  levels: readonly number[],
  conductivity: (levels: number[]) => Promise<HallConductivity>,
): Promise<HallConductivity> {
  if (!energyError) return conductivity([...levels]);
  const delta = Math.hypot(energyError.fit ?? 0, energyError.range);
  const result = await conductivity(
    [0, -delta, delta].flatMap((shift) => levels.map((level) => level + shift)),
  );
  const count = levels.length;
  const tensors = result.settings.responses.map((name) => {
    const { unit, value, error, modelError } = result[name]! as NonNullable<HallConductivity[typeof name]> & {
      modelError?: Nested[];
    };
    return [
      name,
      {
        unit,
        value: value.slice(0, count),
        error: error.slice(0, count),
        modelError: levels.map((_, at) =>
          widened(value[at], value[at + count], value[at + 2 * count], modelError?.[at]),
        ),
      },
    ];
  });
  return { ...result, fermi: result.fermi.slice(0, count), ...Object.fromEntries(tensors) };
}
