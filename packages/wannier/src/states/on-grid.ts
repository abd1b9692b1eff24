// The periodic parts of states without spinors, on the real-space grid.
import { InputError } from '@hall/core';
import { ComplexMatrix } from '@hall/linalg';
import { BUNDLE, Bundles, canTransform, SparseFft, wholeBundles } from '@hall/linalg/kernels';
import type { GridStates } from '../functions/grid-functions.js';
import type { StateReader } from './reader.js';

export function statesOnGrid(reader: StateReader, gauge: readonly ComplexMatrix[]): GridStates {
  const { name, grid } = reader.states;
  const { workspace } = reader.algebra;
  const { lanes } = workspace;
  const area = grid[0] * grid[1];
  let memory: { fft: SparseFft; bundle: Bundles } | undefined;
  const periodicParts: GridStates['periodicParts'] = async (point, first, count) => {
    if (reader.spinors === 2)
      throw new InputError(
        'functions on the grid are made from states without spinors',
        'Give those of the nonmagnetic crystal, or of one spin.',
        { file: name },
      );
    if (!grid.every(canTransform))
      throw new InputError(`the grid ${grid.join('×')} has a prime factor above 7`, 'Set nr1, nr2 and nr3.', {
        file: name,
      });
    const own = await reader.load(point, gauge[point]);
    if (!memory || memory.bundle.rows < own.count)
      memory = {
        fft: memory?.fft ?? new SparseFft(workspace, grid, 1),
        bundle: Bundles.allocate(workspace, wholeBundles(1.2 * own.count), BUNDLE),
      };
    const { fft, bundle } = memory;
    const [parts, scale] = [new ComplexMatrix(count, own.matrix.columns), (area * grid[2]) ** -0.5];
    fft.plan(own.waves);
    for (let start = 0; start < parts.columns; start += BUNDLE) {
      const columns = Math.min(BUNDLE, parts.columns - start);
      for (let j = 0; j < columns; j++)
        bundle.writeColumn(j, own.matrix.data, own.count, (start + j) * own.count);
      const takePlane = (z: number, column: number) => {
        const plane = fft.planes[0].reals;
        for (let lane = 0; lane < Math.min(lanes, columns - column); lane++) {
          for (let at = Math.max(first, z * area); at < Math.min(first + count, (z + 1) * area); at++) {
            const to = 2 * ((start + column + lane) * count + at - first);
            const from = 2 * lanes * (at - z * area) + lane;
            parts.data[to] = scale * plane[from];
            parts.data[to + 1] = scale * plane[from + lanes];
          }
        }
      };
      fft.sweep([bundle.address()], takePlane, [], columns);
    }
    return parts;
  };
  return { name, grid, periodicParts };
}
