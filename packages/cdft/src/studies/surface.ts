// The energy against the size of the moments and the angle between two sublattices ([Cai] Fig. 2c).
import { cross, dot, InputError, norm, type Note, type Quantity } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import type { DftResult, DftSystem } from '../types.js';
import { cantedTargets, checkAtoms, magneticAtoms, withSpinors } from './magnets.js';
import { SURFACE_OPTIONS, type SurfaceOptions } from './options.js';
import { notesOf, scanResults } from './scan.js';

/** Tables are `value[size][angle]`. */
export interface EnergySurface {
  readonly schema: 'hall/dft-surface/1';
  readonly angles: Quantity<readonly number[]>;
  readonly sizes: Quantity<readonly (number | null)[]>;
  readonly canted: readonly number[];
  /** Of the cell. */
  readonly energy: Quantity<number[][]>;
  /** ∂E/∂θ, from λ. */
  readonly slope: Quantity<number[][]>;
  /** The mean size over the magnetic atoms. */
  readonly moment: Quantity<number[][]>;
  readonly runs: readonly (readonly DftResult[])[];
  readonly notes: readonly Note[];
}

export const meanSize = ({ moments }: DftResult, atoms: readonly number[]): number =>
  atoms.reduce((sum, atom) => sum + norm(moments.value[atom]), 0) / atoms.length;

function usualCanted({ moments }: DftSystem, magnetic: readonly number[]): number[] {
  const against = magnetic.filter((atom) => moments && dot(moments[atom], moments[magnetic[0]]) < 0);
  return against.length > 0 ? against : magnetic.filter((_, i) => i % 2 === 1);
}

export async function energySurface(system: DftSystem, options: SurfaceOptions = {}): Promise<EnergySurface> {
  const parsed = parseOptions(SURFACE_OPTIONS, options);
  const magnetic = magneticAtoms(system, options);
  const { angles, sizes = [null], canted = usualCanted(system, magnetic) } = parsed;
  checkAtoms('the canted atoms', options.canted, system.atoms.length);
  if (canted.length === 0 || !canted.every((atom) => magnetic.includes(atom)))
    throw new InputError(
      'there are not two magnetic sublattices to cant',
      'Give a cell with two magnetic atoms or more, and cant only such.',
    );
  // Every second row runs backwards, so that each point starts from a neighbour.
  const inTurn = <Item>(row: readonly Item[], index: number) => (index % 2 ? row.toReversed() : row);
  const points = sizes.flatMap((size, row) =>
    inTurn(angles, row).map((angle) => ({
      constraint: { moments: cantedTargets(system.atoms.length, magnetic, canted, angle, size ?? undefined) },
    })),
  );
  const results = await scanResults(withSpinors(system), points, options);
  const runs = sizes.map((_, row) =>
    inTurn(results.slice(row * angles.length, (row + 1) * angles.length), row),
  );
  const table = (unit: string, of: (result: DftResult) => number) => ({
    unit,
    value: runs.map((row) => row.map(of)),
  });
  return {
    schema: 'hall/dft-surface/1',
    angles: { unit: '°', value: angles },
    sizes: { unit: 'μB', value: sizes },
    canted,
    energy: table('eV', ({ energy }) => energy.value),
    slope: table('eV/rad', ({ moments, lambda }) =>
      canted.reduce((sum, atom) => sum + cross(moments.value[atom], lambda.value[atom])[1], 0),
    ),
    moment: table('μB', (result) => meanSize(result, magnetic)),
    runs,
    notes: notesOf(results),
  };
}
