// Turns S, its products and the spins of the basis from the frame of the files to the crystal's axes.
import {
  type AtomicOrbital,
  dot,
  forEachTerm,
  type Mat3,
  mat3,
  matrixProduct,
  type RealSpaceOperator,
  transpose,
  vec3,
  type VectorOperator,
} from '@hall/core';
import { cellKey, isUnitMatrix, unitMatrix } from '@hall/core/math';
import { contraction, degreesApart, nearestRotation, spinorFrame } from '../basis/spin-frame.js';
import type { SpinFrame } from './spin-axis.js';

/** Frames from the true spin and from the projections that are within this many degrees are one. */
const SAME_FRAME = 10;

/** The same functions with Cartesian spin axes, unless their phases are not those that an axis implies. */
export function rotatedBasis(basis: readonly AtomicOrbital[], frame: Mat3): AtomicOrbital[] | undefined {
  const rotated = basis.map((orbital) => ({
    ...orbital,
    spin: { up: orbital.spin!.up, axis: vec3((a) => dot(frame[a], orbital.spin!.axis)) },
  }));
  const keepsPhases = rotated.every(
    ({ spin }, index) =>
      degreesApart(spinorFrame(spin.axis), matrixProduct(frame, spinorFrame(basis[index].spin!.axis))) < 1e-3,
  );
  return keepsPhases ? rotated : undefined;
}

/** Re Tr A† B for each of the `others`, where A has few terms. */
function overlapsWith(sparse: RealSpaceOperator, others: VectorOperator): number[] {
  const cells = new Map<number, Map<number, [number, number]>>();
  forEachTerm(sparse, (cell, row, column, re, im) => {
    if (!cells.has(cellKey(cell))) cells.set(cellKey(cell), new Map());
    cells.get(cellKey(cell))!.set(row * sparse.size + column, [re, im]);
  });
  return others.map((other) => {
    let sum = 0;
    forEachTerm(other, (cell, row, column, re, im) => {
      const own = cells.get(cellKey(cell))?.get(row * sparse.size + column);
      if (own) sum += own[0] * re + own[1] * im;
    });
    return sum;
  });
}

/** The rotation Q with S ≈ Q S_on-site, if the functions are nearly pure spin states in some frame. */
function relativeFrame(spin: VectorOperator, onSite: VectorOperator): Mat3 | undefined {
  const columns = onSite.map((component) => overlapsWith(component, spin));
  const overlap = mat3((a, b) => columns[b][a] / (spin[0].size / 4));
  const rotation = nearestRotation(overlap);
  if (!rotation || contraction(overlap, rotation) < 2) return undefined;
  return degreesApart(rotation, unitMatrix()) < SAME_FRAME ? unitMatrix() : rotation;
}

/**
 * The frames of a supplied S and of the basis. A frame that the spin-orbit coupling has tested is that of the basis, and
 * one that is only stated is that of S.
 */
export function framesWithSpin(
  spin: VectorOperator,
  onSite: VectorOperator | undefined,
  { frame, tested }: SpinFrame,
): { ofSpin?: Mat3; ofBasis?: Mat3 } {
  const relative = frame && onSite && relativeFrame(spin, onSite);
  if (!relative) return { ofSpin: frame, ofBasis: frame };
  if (!tested) return { ofSpin: frame, ofBasis: matrixProduct(frame, relative) };
  const ofSpin = matrixProduct(frame, transpose(relative));
  const isCartesian = !isUnitMatrix(relative) && degreesApart(ofSpin, unitMatrix()) < SAME_FRAME;
  return { ofSpin: isCartesian ? unitMatrix() : ofSpin, ofBasis: frame };
}
