// V_G = 8π n_G/G² and E = ½ ∫ V n d³r, in a uniform background that cancels G = 0.
import type { FieldGrid, WaveField } from '../basis/field-grid.js';

export function hartree(grid: FieldGrid, density: WaveField): { energy: number; potential: WaveField } {
  const { squares } = grid.waves;
  const potential = grid.zeroWaves();
  for (let at = 2; at < potential.length; at++)
    potential[at] = (8 * Math.PI * density[at]) / squares[at >> 1];
  return { energy: grid.waveIntegral(potential, density) / 2, potential };
}
