// Textures made of plane waves: multi-Q skyrmion lattices ([Chen] Eqs. 32 to 34) and spirals.
import {
  cross,
  DEGREE,
  dot,
  InputError,
  inverse,
  norm,
  reciprocalLattice,
  toCartesian,
  type Vec3,
  vec3,
  withoutUndefined,
} from '@hall/core';
import { isWhole, largestSize, minus, plus, rounded, scaled, total } from '@hall/core/math';
import {
  across,
  angleBetween,
  cellGeometry,
  dualPair,
  type MagneticCell,
  shown,
  turned,
  unit,
} from './cell.js';
import type { SpinFunction } from './source.js';
import type { MultiQPattern, SpiralPattern } from './types.js';

/** How far a cell may be from hexagonal or square: relative in length, and in radians. */
const SHAPE_TOLERANCE = 5e-3;

/** In turns across the magnetic cell, so that 0.3333 passes for a third. */
const TURN_TOLERANCE = 2e-3;

export const MULTI_Q = { m0: 1, mz: -1, mPerp: -1, helicity: -90, centre: [0, 0, 0] } as const;

/** The shortest wave vectors of the magnetic cell: three at 120°, or two at 90°. Their signs do not matter. */
function starOf(cell: MagneticCell, kind: MultiQPattern['kind']): Vec3[] {
  const { periods } = cellGeometry(cell);
  const [shape, wanted] = kind === 'triple-q' ? (['hexagonal', 120] as const) : (['square', 90] as const);
  const [lengths, angle] = [periods.map(norm), angleBetween(...periods)];
  if (Math.max(Math.abs(lengths[1] / lengths[0] - 1), Math.abs(angle - wanted * DEGREE)) > SHAPE_TOLERANCE) {
    throw new InputError(
      `the wave vectors of a ${kind} texture are not commensurate with a magnetic cell of ` +
        `${shown(lengths, ' Å by ')} Å at ${shown([angle / DEGREE])}°`,
      `Choose a ${shape} cell, or another kind of texture.`,
    );
  }
  const [first, second] = dualPair(periods).map((dual) => scaled(dual, 2 * Math.PI));
  return kind === 'triple-q' ? [first, second, minus(second, first)] : [first, second];
}

/** S = m0 n + 2 Σ_Q [m_z cos(Q·r) n − m_⊥ sin(Q·r) Q̂ × n], for the normal n and the default helicity. */
export function multiQ(cell: MagneticCell, pattern: MultiQPattern): SpinFunction {
  const { kind, m0, mz, mPerp, helicity, centre } = { ...MULTI_Q, ...withoutUndefined(pattern) };
  const normal = cellGeometry(cell).frame[2];
  const waves = starOf(cell, kind).map((q) => ({ q, side: turned(unit(q), normal, helicity * DEGREE) }));
  return (position) => {
    const parts = waves.map(({ q, side }) => {
      const phase = dot(q, minus(position, centre));
      return plus(scaled(normal, 2 * mz * Math.cos(phase)), scaled(side, -2 * mPerp * Math.sin(phase)));
    });
    // In units of the largest amplitude, so that a node is told from rounding at any scale.
    return scaled(total([scaled(normal, m0), ...parts]), 1 / (largestSize([m0, mz, mPerp]) || 1));
  };
}

/** The Cartesian wave vector, made exactly commensurate. */
function waveVector({ matrix, lattice, dimensions }: MagneticCell, q?: Vec3): Vec3 {
  const turns = q ? vec3((row) => dot(matrix[row], q)) : ([1, 0, 0] as const);
  if (dimensions === 2 && turns[2] !== 0) {
    throw new InputError(
      'a sheet has no wave vector along its normal',
      'Make the third component of q zero.',
    );
  }
  if (!isWhole(turns, TURN_TOLERANCE) || norm(turns) < 0.5) {
    throw new InputError(
      `q = (${shown(q!)}) is not commensurate with the magnetic cell: it makes (${shown(turns)}) turns along its vectors`,
      'Change q or the cell so that these are whole numbers, not all zero.',
    );
  }
  const reduced = vec3((row) => dot(inverse(matrix)[row], rounded(turns)));
  return toCartesian(reduced, reciprocalLattice(lattice));
}

/** At phase zero the spin leans from the axis towards the normal, or towards x if the axis is the normal. */
export function spiral(cell: MagneticCell, pattern: SpiralPattern): SpinFunction {
  const { type = 'helical', cone = 90, phase = 0 } = pattern;
  if (type === 'conical' && pattern.cone === undefined) {
    throw new InputError('the conical spiral lacks "cone"', 'Give the angle from the axis in degrees.');
  }
  const q = waveVector(cell, pattern.q);
  const [first, second, normal] = cellGeometry(cell).frame;
  const unlessZero = (vector: Vec3, otherwise: Vec3) => (norm(vector) > 1e-6 ? unit(vector) : otherwise);
  const axis = unit(pattern.axis ?? (type === 'cycloidal' ? unlessZero(cross(normal, unit(q)), second) : q));
  const side = unlessZero(across(normal, axis), first);
  const start = plus(scaled(axis, Math.cos(cone * DEGREE)), scaled(side, Math.sin(cone * DEGREE)));
  return (position) => turned(start, axis, dot(q, position) + phase * DEGREE);
}
