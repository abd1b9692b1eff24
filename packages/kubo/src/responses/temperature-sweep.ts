import type { Mat3, Quantity } from '@hall/core';
import { totalTiming } from '@hall/zone';
import type { ResponseName } from '../options.js';
import { stacked } from '../tensors.js';
import type { KuboSettings, Response, ZoneReport } from '../types.js';

/** Plain data: `JSON.stringify` gives the document that `hall thermoelectric --json` prints. */
export interface ThermoelectricHall extends ZoneReport {
  readonly schema: 'hall/thermoelectric/1';
  /** In eV, in the order given. */
  readonly fermi: number[];
  /** `[temperature][level]`, where the levels move with the temperature. `fermi` then holds those of the first. */
  readonly fermiByTemperature?: number[][];
  readonly temperature: Quantity<number[]>;
  /** α in j_a = α_ab (−∂_b T), as `value[temperature][level][a][b]` or `value[temperature][level][c][a][b]`. */
  readonly nernst: {
    readonly charge?: Response<Mat3[]>;
    readonly spin?: Response<(readonly [Mat3, Mat3, Mat3])[]>;
    readonly orbital?: Response<(readonly [Mat3, Mat3, Mat3])[]>;
  };
  /** The heat current of the electrons for −∂_b T at zero field, as `value[temperature][level][a][b]`. */
  readonly thermalHall?: Response<Mat3[]>;
  readonly settings: KuboSettings;
}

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
