// Reaches each temperature from a hotter solution, and refuses what does not converge or is not stable.
import { InputError, vec3, type Vec3 } from '@hall/core';
import type { KernelOptions } from '@hall/linalg';
import { WAVENUMBERS } from '../constants.js';
import { phononFrequencies } from '../dynamics/matrices.js';
import { shown } from '../files/blocks.js';
import type { PhononModel } from '../model.js';
import type { Equation } from './equation.js';
import { iterate, type Attempt } from './iterate.js';
import { commensurateMesh, inFirstZone, irreducibleMesh } from './mesh.js';
import type { ScphSettings } from './options.js';
import type { Field } from './supercell.js';

/** How often a step in temperature that fails is halved. */
const BISECTIONS = 2;

/** The least number of points on each axis at which the result is checked between those of the mesh. */
const CHECK_POINTS = 8;

/** In cm⁻¹: an imaginary frequency below this is rounding. */
const ROUNDING = 1e-3;

export interface Solution extends Attempt {
  readonly temperature: number;
}

export const shownPoint = (q: Vec3): string => `q = (${q.map((x) => Number(x.toFixed(4))).join(', ')})`;

/** The solution at `temperature`. Its `iterations` include those of failed and intermediate steps. */
export async function coolTo(
  temperature: number,
  hotter: Solution | undefined,
  equation: Equation,
  settings: ScphSettings,
  pause: () => Promise<void>,
): Promise<Solution> {
  let iterations = 0;
  async function attempt(start: Field, kelvin: number): Promise<Solution> {
    const outcome = await iterate(equation, start, kelvin, settings, pause);
    iterations += outcome.iterations;
    return { ...outcome, temperature: kelvin };
  }
  async function step(from: Solution, to: number, bisections: number): Promise<Solution> {
    const direct = await attempt(from.field, to);
    if (direct.converged || bisections === 0) return direct;
    const halfway = await step(from, (from.temperature + to) / 2, bisections - 1);
    return halfway.converged ? step(halfway, to, bisections - 1) : direct;
  }

  let result = await (hotter ? step(hotter, temperature, BISECTIONS) : attempt(equation.start, temperature));
  if (!hotter && !result.converged) {
    const hot = await attempt(equation.start, 2 * temperature + 300);
    if (hot.converged) result = await step(hot, temperature, BISECTIONS);
  }
  if (result.converged && result.temperature === temperature) return { ...result, iterations };

  const { residual, lowest } = result;
  const frequency = shown(WAVENUMBERS * Math.sqrt(lowest.square));
  const exhausted = result.iterations === settings.maxIterations;
  throw new InputError(
    `the self-consistent phonons at ${temperature} K do not converge on the mesh ${settings.mesh.join('×')}: after ${result.iterations} iterations` +
      `${result.temperature === temperature ? '' : ` at ${result.temperature} K, on the way,`} the residual is ` +
      `${residual.toExponential(1)}, not ${settings.tolerance}, and the lowest mode has ${frequency} cm⁻¹ at ` +
      shownPoint(lowest.q),
    exhausted
      ? 'Raise `maxIterations`, lower `mixing`, or add higher temperatures from which to cool. If that mode is near zero, the structure is unstable there.'
      : 'The quartic constants do not keep that mode stable. Check them, change the temperature, or use the distorted structure.',
  );
}

/** The iteration vouches for its own mesh. This looks between the points, with the model as others will use it. */
export function checkStable(model: PhononModel, kernels: KernelOptions): void {
  const { nac } = model;
  const least = commensurateMesh(model.supercell!);
  const mesh = vec3((axis) =>
    axis < model.dimensions ? least[axis] * Math.max(2, Math.ceil(CHECK_POINTS / least[axis])) : 1,
  );
  const half = irreducibleMesh(mesh).slice(1);
  const points = (nac === 'wang' ? inFirstZone(half, model.lattice) : half).map(({ q }) => q);
  const lowest = phononFrequencies({ ...model, variants: undefined }, points, { ...kernels, nac }).value.map(
    ([first]) => first,
  );
  const worst = lowest.reduce((best, frequency, at) => (frequency < lowest[best] ? at : best), 0);
  if (lowest[worst] > -ROUNDING) return;
  throw new InputError(
    `the self-consistent phonons at ${model.temperature} K have an imaginary mode, of ` +
      `${shown(-lowest[worst])}i cm⁻¹ at ${shownPoint(points[worst])}`,
    'Use a mesh that holds this point, or a higher temperature. If it stays, use a larger supercell or the distorted structure.',
  );
}
