// κ_xy and its branches without a mesh: Gauss's rule on squares, which are halved for as long as any gap changes much
// within them. A crystal is cut into planes of constant q₃, on which its gaps must not close.
import { cross, determinant, norm } from '@hall/core';
import { phononModes } from '@hall/phonon';
import { theta } from '../dist/kernels/bose.js';

const NODES = [-0.906179845938664, -0.538469310105683, 0, 0.538469310105683, 0.906179845938664];
const WEIGHTS = [
  0.236926885056189, 0.478628670499366, 0.568888888888889, 0.478628670499366, 0.236926885056189,
];
const RULE = NODES.flatMap((x, i) =>
  NODES.map((y, j) => ({ x: (x + 1) / 2, y: (y + 1) / 2, weight: (WEIGHTS[i] * WEIGHTS[j]) / 4 })),
);
const [START, DEEPEST] = [8, 12];

/** A square is halved if a gap or the lowest frequency changes by more than this factor within it. */
const CHANGE = 1.7;

/** ħω/k_B in K for 1 cm⁻¹, and k_B²/ħ in W/K². */
const [KELVINS, CONDUCTANCE] = [1.438776877, 1.380649e-23 ** 2 / 1.054571817e-34];

function isSmooth(frequencies, eta) {
  return frequencies[0].every((_, branch) => {
    const gaps = frequencies.map((all) => Math.hypot(all[branch] - (all[branch - 1] ?? 0), branch && eta));
    return Math.max(...gaps) < CHANGE * Math.min(...gaps);
  });
}

/** Calls `visit` with the weight, the frequencies and the curvatures of each point of one plane. */
function overPlane(model, options, height, visit) {
  let size = 1 / START;
  let squares = Array.from({ length: START ** 2 }, (_, at) => [
    size * (at % START),
    size * Math.floor(at / START),
  ]);
  for (let depth = 0; squares.length > 0; depth++, size /= 2) {
    if (squares.length > 5000)
      throw new Error('a gap closes along a line, which this quadrature cannot follow');
    const points = squares.flatMap(([s, t]) => RULE.map(({ x, y }) => [s + size * x, t + size * y, height]));
    const { frequencies, curvature } = phononModes(model, points, options);
    squares = squares.flatMap(([s, t], square) => {
      const first = square * RULE.length;
      const own = frequencies.value.slice(first, first + RULE.length);
      if (depth < DEEPEST && !isSmooth(own, options.eta))
        return [0, 1, 2, 3].map((part) => [s + (size / 2) * (part & 1), t + (size / 2) * (part >> 1)]);
      RULE.forEach(({ weight }, at) => visit(weight * size ** 2, own[at], curvature.value[first + at]));
      return [];
    });
  }
}

/** As `kappa[temperature]` and `branches[temperature][branch]`, with the flux of each branch over 2π as `chern`. */
export function quadrature(model, { temperature, planes = 1, ...options }) {
  const { lattice, dimensions } = model;
  const area = norm(cross(lattice[0], lattice[1]));
  const perCell = dimensions === 2 ? 1 / area : 1e10 / Math.abs(determinant(lattice));
  const [flux, weighted] = [[], temperature.map(() => [])];
  for (let plane = 0; plane < planes; plane++) {
    overPlane(
      model,
      options,
      dimensions === 2 ? 0 : (plane + 0.25) / planes,
      (weight, frequencies, curvatures) =>
        curvatures.forEach(([, , curvature], branch) => {
          const share = (weight * curvature) / planes;
          flux[branch] = (flux[branch] ?? 0) + share;
          temperature.forEach((kelvin, t) => {
            const term = share * theta((KELVINS * frequencies[branch]) / kelvin);
            weighted[t][branch] = (weighted[t][branch] ?? 0) + term;
          });
        }),
    );
  }
  const sum = (values) => values.reduce((a, b) => a + b);
  const scale = (t) => -CONDUCTANCE * perCell * temperature[t];
  return {
    kappa: weighted.map((parts, t) => scale(t) * (sum(parts) - (Math.PI ** 2 / 3) * sum(flux))),
    branches: weighted.map((parts, t) => parts.map((part) => scale(t) * part)),
    chern: flux.map((mean) => (2 * Math.PI * mean) / area),
  };
}
