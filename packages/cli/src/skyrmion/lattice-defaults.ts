// What the double-exchange model on a lattice gets where the user says nothing.
import type { LatticeName, TopologicalHallOptions } from '@hall/skyrmion';
import { scan } from '../flag-values.js';

export const USUAL = { size: 6, coupling: 5 };

export const multiQ = (lattice?: LatticeName): 'double-q' | 'triple-q' =>
  lattice === 'square' ? 'double-q' : 'triple-q';

/** Levels across the whole lower band, on a fixed mesh unless there is a tolerance. */
export function lowerBand(
  lattice: LatticeName,
  coupling: number,
  { mesh = 24, tolerance }: TopologicalHallOptions,
): TopologicalHallOptions {
  const bottom = -Math.abs(coupling) - (lattice === 'square' ? 4 : 6);
  return { fermi: scan(bottom, bottom + 9, 91), ...(tolerance === undefined && { mesh }) };
}
