// The functions W((E − μ)/width) with which bands are summed, as tables of polynomial pieces.
import { PIECE_TERMS, PIECES, THERMAL_REACH } from './kernels/occupation.js';

/**
 * Plain data. With f(x) = 1/(1 + eˣ), the shapes are f, −∂f/∂E, ∫ₓ^∞ t (−f′) dt (the entropy of a state),
 * ∫ₓ^∞ t² (−f′) dt, erfc(x)/2 and exp(−x²)/(√π width).
 */
export interface Weighting {
  readonly shape: 'fermi' | 'fermi slope' | 'entropy' | 'heat' | 'gaussian step' | 'gaussian';
  /** In the unit of the energies. Only `fermi` may have none. */
  readonly width: number;
}

interface Shape {
  /** Beyond this |x|, W has reached its limits. */
  readonly reach: number;
  /** −W′(x) */
  fall(x: number): number;
  /** W(−∞) */
  readonly full: number;
  /** Whether W is per unit of energy. */
  readonly isDensity?: boolean;
}

const bell = (x: number): number => 1 / (2 * Math.cosh(x / 2)) ** 2;
const gauss = (x: number): number => Math.exp(-x * x) / Math.sqrt(Math.PI);

export const SHAPES: Record<Weighting['shape'], Shape> = {
  fermi: { reach: THERMAL_REACH, fall: bell, full: 1 },
  'fermi slope': { reach: THERMAL_REACH, fall: (x) => bell(x) * Math.tanh(x / 2), full: 0, isDensity: true },
  entropy: { reach: 32, fall: (x) => x * bell(x), full: 0 },
  heat: { reach: 35, fall: (x) => x * x * bell(x), full: Math.PI ** 2 / 3 },
  'gaussian step': { reach: 5.5, fall: gauss, full: 1 },
  gaussian: { reach: 5.5, fall: (x) => 2 * x * gauss(x), full: 0, isDensity: true },
};

/** The coefficients, lowest power first, of the polynomial through `values` at `nodes`. */
function interpolate(nodes: readonly number[], values: readonly number[]): number[] {
  const differences = [...values];
  for (let order = 1; order < nodes.length; order++) {
    for (let i = nodes.length - 1; i >= order; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
  }
  return differences.reduceRight(
    (inner: number[], difference, i) =>
      nodes.map((_, power) => (power === 0 ? difference : inner[power - 1]) - nodes[i] * inner[power]),
    nodes.map(() => 0),
  );
}

/**
 * [piece][power]: W in powers of the position within each of the PIECES from x = reach down to −reach, and one
 * more for rounding. Integrating the pieces of −W′ needs neither the dilogarithm nor erfc.
 */
export function polynomialPieces({ reach, fall }: Shape): number[] {
  const step = (2 * reach) / PIECES;
  const count = PIECE_TERMS - 1;
  const nodes = Array.from({ length: count }, (_, i) => (1 - Math.cos((Math.PI * (i + 0.5)) / count)) / 2);
  let start = 0;
  return Array.from({ length: PIECES + 1 }).flatMap((_, piece) => {
    const slopes = nodes.map((t) => step * fall(reach - (piece + t) * step));
    const terms = [start, ...interpolate(nodes, slopes).map((term, power) => term / (power + 1))];
    start = terms.reduce((sum, term) => sum + term);
    return terms;
  });
}
