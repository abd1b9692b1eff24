// The loop on λ ([Cai] Eq. 3), in the span of the present orbitals. L is concave in λ with the gradient M* − M, so
// Newton's method applies: it starts from the response ∂M/∂λ of perturbation theory, and BFGS corrects that.
import { norm, RYDBERG, type Vec3 } from '@hall/core';
import { addTo, dotProduct, minus } from '@hall/core/math';
import { Matrix, solve } from 'ml-matrix';
import type { OrbitalPool } from '../orbitals/pool.js';
import { fill, type Filling } from '../scf/occupations.js';
import type { Setup } from '../setup/setup.js';
import { amplitudeOf, superposed } from './modes.js';

const MAX_STEPS = 20;

/** The orbitals at hand cannot describe a larger change of an atom's λ, in Ry/μB. */
const TRUSTED_SHIFT = 1 / RYDBERG;

/** ε_loc of [Cai], 1 μB²/eV: the loop ends early if an atom responds less than this to its own λ. */
const LEAST_RESPONSE = RYDBERG;
const STEPS_WITH_WEAK_RESPONSE = 3;

/** Keeps the step finite along a mode that does not respond, in μB²/Ry. */
const RESPONSE_FLOOR = 0.05;

/** For the response of a run without smearing, in Ry. */
const NARROW = 1e-3;

export interface InnerResult {
  /** The change of λ on each atom. */
  readonly shift: Vec3[];
  readonly filling: Filling;
  /** M − M* of each atom, from the orbitals of the irreducible k-points. */
  readonly momentResiduals: Vec3[];
  readonly steps: number;
}

/** ∂M/∂λ between the modes, at a fixed number of electrons. */
async function responseOf(
  pool: OrbitalPool,
  { system, problem }: Setup,
  { levels }: Filling,
): Promise<Matrix> {
  const { kind, width = NARROW * RYDBERG } = system.smearing ?? {};
  const shares = (
    await pool.ask('subspaceResponses', levels, ((kind === 'fermi-dirac' ? 2.3 : 1) * width) / RYDBERG)
  ).flat();
  const size = problem.modes.length;
  const sums = shares[0].map(() => new Float64Array(size + 1));
  shares.forEach((rows, block) =>
    rows.forEach((row, a) => addTo(sums[a], row, problem.blocks[block].weight)),
  );
  const states = sums[size][size] || 1;
  return new Matrix(size, size).apply(function (this: Matrix, a, b) {
    this.set(a, b, sums[a][b] - (sums[a][size] * sums[b][size]) / states + (a === b ? RESPONSE_FLOOR : 0));
  });
}

function respondsWeakly({ problem: { modes } }: Setup, response: Matrix): boolean {
  const largest = new Map<number, number>();
  modes.forEach(([{ atom }], c) => largest.set(atom, Math.max(largest.get(atom) ?? 0, response.get(c, c))));
  return Math.min(...largest.values()) < LEAST_RESPONSE;
}

function improve(response: Matrix, step: Float64Array, change: Float64Array): void {
  const [s, y] = [Matrix.columnVector(step), Matrix.columnVector(change)];
  const predicted = response.mmul(s);
  if (!(s.dot(y) > 0.01 * s.dot(predicted))) return;
  response
    .add(y.mmul(y.transpose()).div(s.dot(y)))
    .sub(predicted.mmul(predicted.transpose()).div(s.dot(predicted)));
}

/**
 * Turns the pool's orbitals until every moment is within `tolerance` (ε_M, in μB) of its target, if it can.
 * `gridMisses` is what symmetrising the density will add to the moments.
 */
export async function adjustLambda(
  pool: OrbitalPool,
  setup: Setup,
  start: Filling,
  tolerance: number,
  gridMisses: readonly Vec3[],
): Promise<InnerResult> {
  const { modes, blocks } = setup.problem;
  const onAtoms = (amplitudes: Float64Array) => superposed(modes, amplitudes, setup.targets.length);
  const largest = (amplitudes: Float64Array) => Math.max(...onAtoms(amplitudes).map(norm));
  const wanted = Float64Array.from(modes, (mode) =>
    amplitudeOf(
      mode,
      setup.targets.map(({ moment }, atom) => minus(moment, gridMisses[atom])),
    ),
  );
  const missing = async ({ occupations }: Filling) =>
    (await pool.ask('subspaceMoments', occupations))
      .flat()
      .reduce(
        (rest, moments, block) => addTo(rest, moments, -blocks[block].weight),
        wanted.slice() as Float64Array,
      );

  await pool.ask('openSubspaces');
  let [shift, gap, filling, steps]: [Float64Array, Float64Array, Filling, number] = [
    new Float64Array(modes.length),
    await missing(start),
    start,
    0,
  ];
  let response: Matrix | undefined;
  while (largest(gap) > tolerance && steps < MAX_STEPS) {
    response ??= await responseOf(pool, setup, start);
    if (steps >= STEPS_WITH_WEAK_RESPONSE && respondsWeakly(setup, response)) break;
    const direction = Float64Array.from(solve(response, Matrix.columnVector(gap)).to1DArray());
    let length = Math.min(1, TRUSTED_SHIFT / largest(direction));
    let [next, nextGap] = [shift, gap];
    for (;;) {
      next = addTo(shift.slice(), direction, length);
      filling = fill(setup, (await pool.ask('subspaceEnergies', [...next])).flat());
      nextGap = await missing(filling);
      // Far past the maximum of L along the line, the secant leads back.
      const [before, after] = [dotProduct(gap, direction), dotProduct(nextGap, direction)];
      if (++steps >= MAX_STEPS || after > -0.5 * before) break;
      length *= before / (before - after);
    }
    improve(response, addTo(next.slice(), shift, -1), addTo(gap.slice(), nextGap, -1));
    [shift, gap] = [next, nextGap];
    if (largest(shift) > 0.99 * TRUSTED_SHIFT) break;
  }
  await pool.ask('closeSubspaces');
  const momentResiduals = onAtoms(gap.map((part) => -part)).map((residual, atom) =>
    minus(residual, gridMisses[atom]),
  );
  return { shift: onAtoms(shift), filling, momentResiduals, steps };
}
