import { totalTiming } from '@hall/zone';
import { stacked } from '../tensors.js';
import type { Response, ResponseName } from '../types.js';
import type { ThermoelectricHall } from './thermoelectric.js';

/** One sweep from results at one temperature each, as when each has the Fermi level of a fixed count. */
export function joinTemperatures(results: readonly ThermoelectricHall[]): ThermoelectricHall {
  const [first] = results;
  function joined<Tensor>(of: (result: ThermoelectricHall) => Response<Tensor[]>): Response<Tensor[]> {
    const single = ({ unit, value, error, modelError }: Response<Tensor[]>) => ({
      unit,
      value: value[0],
      error: error[0],
      modelError: modelError?.[0],
    });
    return stacked(results.map((result) => single(of(result))));
  }
  const names = Object.keys(first.nernst) as ResponseName[];
  const targets = results.flatMap(({ convergence }, index) =>
    Object.entries(convergence?.targets ?? {}).map(([name, target]) => [
      name.replace('[0]', `[${index}]`),
      target,
    ]),
  );
  const notes = new Map(
    results.flatMap((result) => result.notes.map((note) => [note.message, note] as const)),
  );
  return {
    ...first,
    fermiByTemperature: results.map(({ fermi }) => fermi),
    temperature: { unit: 'K', value: results.map(({ temperature }) => temperature.value[0]) },
    nernst: Object.fromEntries(names.map((name) => [name, joined<unknown>(({ nernst }) => nernst[name]!)])),
    ...(first.thermalHall && { thermalHall: joined(({ thermalHall }) => thermalHall!) }),
    convergence: first.convergence && {
      ...first.convergence,
      met: results.every(({ convergence }) => convergence!.met),
      targets: Object.fromEntries(targets),
    },
    conventions: { ...first.conventions, sign: first.conventions.sign.replace('does not move', 'moves') },
    notes: [...notes.values()],
    timing: totalTiming(results.map(({ timing }) => timing)),
  };
}
