// Fields that are sums of one radial function on each atom: f_G = Σ_I F_I(|G|) exp(−iG·τ_I)/Ω.
import type { Vec3 } from '@hall/core';
import { interpolate, type RadialTable } from '@hall/core/radial';
import type { FieldGrid, WaveField } from './field-grid.js';
import { structurePhases } from './waves.js';

/** F on each wave of the grid, for each species that has one. */
export type FormFactors = readonly (Float64Array | undefined)[];

export function formFactors(grid: FieldGrid, tables: readonly (RadialTable | undefined)[]): FormFactors {
  return tables.map(
    (table) => table && grid.waves.squares.map((square) => interpolate(table, Math.sqrt(square))),
  );
}

/** One field for each list of the atoms' amplitudes. */
export function atomicFields(
  grid: FieldGrid,
  factors: FormFactors,
  amplitudes: readonly (readonly number[])[] = [grid.cell.kinds.map(() => 1)],
  positions = grid.cell.positions,
): WaveField[] {
  const fields = amplitudes.map(() => grid.zeroWaves());
  const phases = grid.zeroWaves();
  grid.cell.kinds.forEach((kind, atom) => {
    const form = factors[kind];
    if (!form) return;
    structurePhases(grid.waves, positions[atom], phases);
    fields.forEach((field, which) => {
      const scale = amplitudes[which][atom] / grid.cell.volume;
      if (scale !== 0)
        for (let at = 0; at < field.length; at++) field[at] += scale * form[at >> 1] * phases[at];
    });
  });
  return fields;
}

/** −∂/∂τ_I of ∫ f g d³r, for the sum f of these functions and a fixed field g. */
export function atomicForces(grid: FieldGrid, factors: FormFactors, field: WaveField): Vec3[] {
  const { count, vectors } = grid.waves;
  const phases = grid.zeroWaves();
  return grid.cell.kinds.map((kind, atom) => {
    const form = factors[kind];
    let [x, y, z] = [0, 0, 0];
    if (!form) return [x, y, z];
    structurePhases(grid.waves, grid.cell.positions[atom], phases);
    for (let g = 1; g < count; g++) {
      const size = 2 * form[g] * (phases[2 * g] * field[2 * g + 1] - phases[2 * g + 1] * field[2 * g]);
      x += size * vectors[3 * g];
      y += size * vectors[3 * g + 1];
      z += size * vectors[3 * g + 2];
    }
    return [x, y, z];
  });
}
