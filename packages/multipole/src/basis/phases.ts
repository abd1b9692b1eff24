// At k ≠ 0 the common phase of a multiplet shifts its waves against the crystal, so it is chosen by symmetry.
import { toCartesian } from '@hall/core';
import { isUnitMatrix, isWhole, plus } from '@hall/core/math';
import { inner, phaseOf } from '@hall/linalg';
import { multiple } from '../complex-vectors.js';
import type { Crystal } from '../crystal/crystal.js';
import { bestOf } from '../crystal/density.js';
import { periodOf } from '../crystal/propagation.js';
import type { Multiplet, Orbit } from './orbit.js';

/**
 * Gives the least turn of phase after which an operation that reverses k keeps the real part of the first partner.
 * Where k = −k the identity is one, and the partner becomes real if it can.
 */
export function rephasing({ operations }: Crystal, orbit: Orbit): (multiplet: Multiplet) => Multiplet {
  const { k } = orbit.group;
  const period = periodOf(k);
  const reversing = operations.filter(
    ({ rotation, images }) =>
      isWhole(plus(toCartesian(k, rotation), k)) &&
      (period > 2 ? orbit.sites.includes(images[orbit.sites[0]].site) : isUnitMatrix(rotation)),
  );
  // Translations and time reversal add multiples of this to a phase that works, in turns.
  const step = period === 2 ? 1 / 2 : 1 / (period % 2 ? 4 * period : 2 * period);
  return (multiplet) => {
    const conjugated = multiplet[0].map((x, at) => (at % 2 ? -x : x));
    const turns = reversing.flatMap((operation) => {
      const [re, im] = inner(multiplet[0], orbit.imageOf(conjugated, operation));
      const half = Math.atan2(im, re) / (4 * Math.PI);
      return Math.hypot(re, im) > 1e-6
        ? [{ turn: half - step * Math.round(half / step - 1e-3), kept: Math.hypot(re, im) }]
        : [];
    });
    if (period === 1 || turns.length === 0) return multiplet;
    const { turn } = bestOf(turns, (one) => one.kept - 1e-3 * Math.abs(one.turn - 1e-4));
    return multiplet.map((pattern) => multiple(pattern, phaseOf(turn)));
  };
}
