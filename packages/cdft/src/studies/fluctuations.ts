// Bands under random tilts of the moments ([Cai] Fig. 5).
import type { Note, Quantity, Vec3 } from '@hall/core';
import { uniformNumbers } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import { checkKPoints, dftBands } from '../bands.js';
import type { DftResult, DftSystem } from '../types.js';
import { withSpinors } from './magnets.js';
import { FLUCTUATION_OPTIONS, type FluctuationOptions } from './options.js';
import { referenceOrder, targetsFor, tilted } from './random-orders.js';
import { notesOf, scanWith } from './scan.js';

/** Energies are as computed, with one zero for all samples; none is moved to its Fermi level. */
export interface FluctuatingBands {
  readonly schema: 'hall/dft-fluctuations/1';
  readonly kPoints: readonly Vec3[];
  readonly cone: Quantity<number>;
  readonly seed: number;
  /** `value[point][band]` of the order itself. */
  readonly reference: Quantity<number[][]>;
  readonly fermiEnergy: Quantity<number>;
  /** `value[sample][point][band]` */
  readonly samples: Quantity<number[][][]>;
  /** `value[point][band]`: the highest energy less the lowest, over the samples and the order itself. */
  readonly spread: Quantity<number[][]>;
  /** That of the order itself comes first. */
  readonly runs: readonly DftResult[];
  readonly notes: readonly Note[];
}

export async function fluctuatingBands(
  system: DftSystem,
  kPoints: readonly Vec3[],
  options: FluctuationOptions = {},
): Promise<FluctuatingBands> {
  const { count, cone, seed, bands, runner, signal } = parseOptions(FLUCTUATION_OPTIONS, options);
  checkKPoints(kPoints);
  const [order, uniform] = [referenceOrder(system, options), uniformNumbers(seed)];
  const orders = [order, ...Array.from({ length: count }, () => tilted(order, cone, uniform))];
  const records = await scanWith(
    withSpinors(system),
    orders.map((each) => ({ constraint: { moments: targetsFor(each) } })),
    options,
    {
      inputs: { kPoints, bands },
      keep: async (run) => ({
        result: run.result,
        bands: await dftBands(run, kPoints, { bands, runner, signal }),
      }),
    },
  );
  const fewest = Math.min(...records.map((record) => record.bands.energies.value[0][0].length));
  const all = records.map((record) =>
    record.bands.energies.value[0].map((energies) => energies.slice(0, fewest)),
  );
  const range = (values: number[]) => Math.max(...values) - Math.min(...values);
  return {
    schema: 'hall/dft-fluctuations/1',
    kPoints,
    cone: { unit: '°', value: cone },
    seed,
    reference: { unit: 'eV', value: all[0] },
    fermiEnergy: records[0].result.fermiEnergy,
    samples: { unit: 'eV', value: all.slice(1) },
    spread: {
      unit: 'eV',
      value: all[0].map((energies, point) =>
        energies.map((_, band) => range(all.map((each) => each[point][band]))),
      ),
    },
    runs: records.map(({ result }) => result),
    notes: notesOf(records.map((record) => record.bands)),
  };
}
