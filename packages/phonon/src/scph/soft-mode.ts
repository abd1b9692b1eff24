// What the lowest mode, with its equivalents, does to the self-energy through its own amplitude.
import type { Equation, MeshModes } from './equation.js';
import type { Field } from './supercell.js';

/** Modes whose ω² is within this factor of the lowest count as its equivalents. */
const EQUIVALENT = 1.001;

/** Relative, in ω²: the step of a finite difference. */
const NUDGE = 1e-4;

function withLowestScaled({ systems, lowest }: MeshModes, factor: number): MeshModes {
  const scaled = (square: number) => (square < EQUIVALENT * lowest.square ? factor * square : square);
  return { systems: systems.map(({ values, vectors }) => ({ values: values.map(scaled), vectors })), lowest };
}

/**
 * Newton's step for the lowest ω², on which the self-energy `image` depends far more steeply than on the rest.
 * With d = ∂Σ/∂ω², and g(r) the shift of ω² by r, it turns a change r into r + d g(r)/(1 − g(d)).
 */
export function softModePreconditioner(
  equation: Equation,
  spectrum: MeshModes,
  image: Field,
  temperature: number,
): (change: Field) => Field {
  const slope = equation
    .selfEnergy(withLowestScaled(spectrum, 1 + NUDGE), temperature)
    .map((value, at) => (value - image[at]) / (NUDGE * spectrum.lowest.square));
  const feedback = equation.shiftOfLowest(spectrum, slope);
  if (!(feedback < 0)) return (change) => change;
  return (change) => {
    const shift = equation.shiftOfLowest(spectrum, change) / (1 - feedback);
    return change.map((value, at) => value + shift * slope[at]);
  };
}
