// What every plot of bands shares.
import { printable } from '../output/text.js';

/** How far around the Fermi level a plot reaches by default, in eV. */
const REACH = 12;

export function energyWindow(energies: readonly (readonly number[])[], level = NaN): [number, number] {
  const all = energies.flat();
  const lowest = all.reduce((least, energy) => Math.min(least, energy));
  const highest = all.reduce((most, energy) => Math.max(most, energy));
  const margin = 0.03 * (highest - lowest) || 1;
  if (!(lowest < level && level < highest)) return [lowest - margin, highest + margin];
  return [Math.max(lowest - margin, level - REACH), Math.min(highest + margin, level + REACH)];
}

export const pointLabel = (label: string): string => printable(label).replace(/\b(G|Gamma)\b/gi, 'Γ');
