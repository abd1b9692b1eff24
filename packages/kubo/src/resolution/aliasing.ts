// The scatter that a mesh leaves in Σ_k w W(E_k − μ) for one band. Its error is a sum over the Fourier components
// of W(E_k) at the mesh's own periods, which are those of W(E) at 2π/swing; the swing is the change of E in one step.
import type { Weighting } from '../weighting.js';

export type LineShape = Weighting['shape'] | 'lorentzian';

/** The variance of the count of points under a curved surface, for each cell that it cuts. */
const PER_CUT_CELL = 0.07;

/** The shortest periods of a mesh count about this many times. */
const NEAREST_PERIODS = 3;

const LORENZ = Math.PI ** 2 / 3;

/** The square of the Fourier transform of −∂f/∂E, for x = 2π² k_B T/swing. */
function thermalDamping(x: number): number {
  if (x === 0) return 1;
  const decay = Math.exp(-2 * x);
  return x < 1e-4 ? 1 : (4 * x * x * decay) / ((1 - decay) * (1 - decay));
}

/** For a peak with this area, and ∫ W² dE. */
const ofPeak = (area: number, square: number, swing: number) =>
  square + (NEAREST_PERIODS * area * area) / swing;

/** The variance in one cell, integrated over μ. */
export function aliasing(shape: LineShape, width: number, swing: number): number {
  const x = (2 * Math.PI ** 2 * width) / swing;
  switch (shape) {
    case 'fermi':
      return PER_CUT_CELL * swing * thermalDamping(x);
    case 'heat':
      return PER_CUT_CELL * swing * LORENZ ** 2 * thermalDamping(0.75 * x);
    case 'fermi slope':
      return ofPeak(1, 1 / (6 * width), swing) * thermalDamping(x);
    case 'entropy':
      return ofPeak(LORENZ * width, 1.6 * width, swing) * thermalDamping(x);
    case 'gaussian step':
      return PER_CUT_CELL * swing * Math.exp((-x * width) / swing);
    case 'gaussian':
      return ofPeak(1, 1 / (Math.sqrt(2 * Math.PI) * width), swing) * Math.exp((-x * width) / swing);
    case 'lorentzian':
      return ofPeak(1, 1 / (2 * Math.PI * width), swing) * Math.exp((-2 * x) / Math.PI);
  }
}

/** How far from a level a band's point may lie and still share a cell with states that count there. */
export const reachOf = (width: number, swing: number): number => 1.1 * swing + 2 * width;
