// The dry run of hall run. Its zone sum is timed on a model of the size that the chain will give.
import type { DftSystem, SpinConstraint } from '@hall/cdft';
import {
  type BlochModel,
  OperatorBuilder,
  type RealSpaceOperator,
  type Vec3,
  vec3,
  vectorOperator,
} from '@hall/core';
import { uniformNumbers } from '@hall/core/math';
import { forecastCrystalModel, forecastRanking, type ModelForecast, orderRuns } from '@hall/workflows';
import { machineOf } from '../common-flags.js';
import { stageRows } from '../dft/dry-run.js';
import { runConductivity } from '../responses/conductivity.js';
import type { ScanFlags } from '../scan/run.js';
import { type ChainFlags, type WannierFlags, wannierOptions } from './chain.js';
import { type OrderFlags, orderOptions } from './rank.js';

interface Flags extends ChainFlags, WannierFlags, OrderFlags, Omit<ScanFlags, keyof WannierFlags> {
  readonly modelError?: boolean;
  readonly order?: number | 'lowest';
  readonly sheet?: boolean;
  readonly symmetry?: boolean;
}

/** The most terms of one operator of a stand-in. */
const MOST_TERMS = 2e5;

/** Fourier sums go axis by axis, so hoppings along the axes cost about as much as those to all cells of the mesh. */
function standIn(
  { lattice }: DftSystem,
  { functions, mesh, spinors }: ModelForecast['model'],
  isComplete: boolean,
): BlochModel {
  const random = uniformNumbers(1);
  const cells = mesh.flatMap((count, axis) =>
    Array.from({ length: count >> 1 }, (_, step) => vec3((i) => (i === axis ? step + 1 : 0))),
  );
  const width = Math.min(functions, Math.ceil(MOST_TERMS / (functions * (2 * cells.length + 1))));
  function operator(): RealSpaceOperator {
    const builder = new OperatorBuilder(functions);
    for (const cell of [[0, 0, 0] as Vec3, ...cells])
      for (let row = 0; row < functions; row++)
        for (let step = 0; step < width; step++) {
          const [column, re, im] = [(row + step) % functions, random() - 0.5, random() - 0.5];
          builder.add(cell, row, column, re, im);
          builder.add(
            vec3((axis) => 0 - cell[axis]),
            column,
            row,
            re,
            -im,
          );
        }
    return builder.build();
  }
  const [hamiltonian, vector] = [operator(), vectorOperator(operator)];
  const moment = { components: vector, source: 'supplied' as const };
  return {
    ...{ lattice, hamiltonian, dimensions: 3, spinDegeneracy: spinors ? 1 : 2, fermiEnergy: 0, notes: [] },
    centres: Array(functions).fill([0, 0, 0]),
    position: vector,
    orbital: moment,
    ...(isComplete && {
      completeCurrent: { current: Array(9).fill(hamiltonian), remainder: Array(27).fill(hamiltonian) },
    }),
    spin: spinors ? moment : undefined,
  };
}

export async function forecastChain(
  path: string,
  given: { system: DftSystem; constraint?: SpinConstraint },
  flags: Flags,
): Promise<void> {
  const { order } = flags;
  const machine = machineOf(flags);
  const orders = { ...orderOptions(flags), ...(typeof order === 'number' && { select: [order] }) };
  // The first candidate stands for the lowest, whose DFT run the ranking has done.
  const { system, constraint } = order === undefined ? given : (await orderRuns(given.system, orders))[0];
  const { stages, model } = await forecastCrystalModel(system, {
    ...machine,
    ...wannierOptions(flags),
    constraint,
    modelError: flags.modelError,
  });
  const all =
    order === 'lowest'
      ? [await forecastRanking(given.system, { ...machine, ...orders }), ...stages.slice(1)]
      : stages;
  // A sum holds the model, and the table of its terms.
  const earlier = {
    ...stageRows(all),
    operations: flags.symmetry === false ? 1 : model.operations,
    bytes: 2 * model.bytes,
  };
  const ofSum = { ...flags, symmetry: false, earlier };
  return runConductivity(path, ofSum, async () => ({
    model: standIn(system, model, flags.orbitalCurrent === 'complete'),
  }));
}
