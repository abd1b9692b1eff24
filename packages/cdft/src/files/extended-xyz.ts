import { elementOf, toCartesian } from '@hall/core';
import type { DftResult, DftSystem } from '../types.js';

/** One configuration of a data set. */
export interface DftFrame {
  readonly system: Pick<DftSystem, 'lattice' | 'atoms' | 'pseudopotentials'>;
  readonly result: DftResult;
}

/** By the symbol in its pseudopotential, or else by its label. */
export const elementSymbol = ({ pseudopotentials }: DftFrame['system'], species: string): string =>
  elementOf(pseudopotentials[species].element) ?? elementOf(species) ?? 'X';

const PROPERTIES = 'species:S:1:pos:R:3:forces:R:3:magmoms:R:3:effective_field:R:3:sphere_radius:R:1';

/** In Å, eV and μB. `effective_field` is −∂E/∂M, and `energy` the free energy, whose derivatives these are. */
export function encodeExtendedXyz(frames: readonly DftFrame[]): string {
  const numbers = (values: readonly number[]) => values.map((value) => value.toFixed(10)).join(' ');
  const lines = frames.flatMap(
    ({ system, result: { energy, forces, moments, effectiveField, settings } }) => [
      system.atoms.length,
      `Lattice="${numbers(system.lattice.flat())}" Properties=${PROPERTIES} energy=${numbers([energy.value])} free_energy=${numbers([energy.value])} pbc="T T T"`,
      ...system.atoms.map(({ species, position }, atom) => {
        const vectors = [
          toCartesian(position, system.lattice),
          ...[forces, moments, effectiveField].map(({ value }) => value[atom]),
        ];
        return `${elementSymbol(system, species)} ${numbers([...vectors.flat(), settings.sphereRadii.value[atom]])}`;
      }),
    ],
  );
  return `${lines.join('\n')}\n`;
}
