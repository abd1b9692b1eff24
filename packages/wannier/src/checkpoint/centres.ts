// Wannier90's centres are τ = −(1/N) Σ_kb w_b b Im ln M_nn, which goes wrong where b·τ nears or passes π, as for
// a slab in the middle of its cell. Here the logarithm is taken about a point that is known to be near τ.
import { dot, mat3, toCartesian, toReduced, type Vec3 } from '@hall/core';
import { cellsWithin, minus, plus, rounded, scaled, total } from '@hall/core/math';
import type { Checkpoint } from './chk.js';
import type { Overlaps } from './overlaps.js';

/** The trial points along each vector of the supercell, on either side of the origin. */
const TRIALS = 6;

/** By how much of a perfect fit a trial point must beat the centre of the checkpoint. */
const MARGIN = 0.02;

export function unwrappedCentres(
  { centres, lattice, mesh }: Pick<Checkpoint, 'centres' | 'lattice' | 'mesh'>,
  { stencil, diagonals }: Pick<Overlaps, 'stencil' | 'diagonals'>,
): Vec3[] {
  const supercell = mat3((i, j) => mesh.counts[i] * lattice[i][j]);
  const phasesAt = (point: Vec3): number[] =>
    stencil.flatMap(({ b }) => [Math.cos(dot(b, point)), -Math.sin(dot(b, point))]);
  const trials = cellsWithin(TRIALS).map((step) =>
    toCartesian(scaled(step, 1 / (2 * TRIALS + 1)), supercell),
  );
  const trialPhases = trials.map(phasesAt);
  return centres.map((centre, n) => {
    // The mean of M_nn is ⟨exp(−i b·r)⟩, whose phases are those of the centre.
    const means = stencil.flatMap((_, i) =>
      [0, 1].map(
        (part) => diagonals.reduce((sum, ofPoint) => sum + ofPoint[i][2 * n + part], 0) / diagonals.length,
      ),
    );
    const fit = (phases: number[]): number =>
      phases.reduce((sum, x, at) => sum + x * means[at], 0) / stencil.length;
    const fits = trialPhases.map(fit);
    const best = Math.max(...fits);
    let guess = centre;
    if (best > fit(phasesAt(centre)) + MARGIN) {
      const trial = trials[fits.indexOf(best)];
      guess = plus(trial, toCartesian(rounded(toReduced(minus(centre, trial), supercell)), supercell));
    }
    const corrections = stencil.map(({ b, weight }, i) => {
      const angle = diagonals.reduce((sum, ofPoint) => {
        const turned = Math.atan2(ofPoint[i][2 * n + 1], ofPoint[i][2 * n]) + dot(b, guess);
        return sum + turned - 2 * Math.PI * Math.round(turned / (2 * Math.PI));
      }, 0);
      return scaled(b, (-weight * angle) / diagonals.length);
    });
    return plus(guess, total(corrections));
  });
}
