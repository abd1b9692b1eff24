// Looking up spins, and changing all of them at once. The atoms stay where they are.
import { DEGREE, dot, InputError, norm, type Vec3 } from '@hall/core';
import { isVec3, minus, scaled, Tiling } from '@hall/core/math';
import type { SiteImage, SpinTexture } from '../types.js';
import { turned, unit } from './cell.js';

const tilings = new WeakMap<SpinTexture, Tiling>();

/** The spin of a site in any cell of the crystal. */
export function spinAt(texture: SpinTexture, { cell, site }: SiteImage): Vec3 {
  if (!isVec3(cell) || !cell.every(Number.isInteger) || !texture.sites[site]) {
    throw new InputError(
      `there is no site ${site} in cell ${JSON.stringify(cell)}`,
      `Give three integers, and a site from 0 to ${texture.sites.length - 1}.`,
    );
  }
  if (!tilings.has(texture)) tilings.set(texture, new Tiling(texture.matrix));
  return texture.spins[tilings.get(texture)!.locate(cell).copy][site];
}

const mapSpins = (texture: SpinTexture, change: (spin: Vec3) => Vec3): SpinTexture => ({
  ...texture,
  pattern: undefined,
  spins: texture.spins.map((cell) => cell.map(change)),
});

function checkedAxis(axis: Vec3): Vec3 {
  if (isVec3(axis) && norm(axis) > 0) return unit(axis);
  throw new InputError(`${JSON.stringify(axis)} is not a direction`, 'Give three numbers, not all zero.');
}

/** Turns every spin anticlockwise about a Cartesian axis. The charge stays. */
export function rotateSpins(texture: SpinTexture, axis: Vec3, degrees: number): SpinTexture {
  const direction = checkedAxis(axis);
  if (!Number.isFinite(degrees)) throw new InputError(`${degrees} is not an angle`, 'Give it in degrees.');
  return mapSpins(texture, (spin) => turned(spin, direction, degrees * DEGREE));
}

/** Reverses each spin's component along `normal`, y by default. The charge reverses. */
export function mirrorSpins(texture: SpinTexture, normal: Vec3 = [0, 1, 0]): SpinTexture {
  const direction = checkedAxis(normal);
  return mapSpins(texture, (spin) => minus(spin, scaled(direction, 2 * dot(spin, direction))));
}

/** Time reversal, s → −s. The charge and the magnetisation reverse. */
export const reverseSpins = (texture: SpinTexture): SpinTexture =>
  mapSpins(texture, (spin) => minus([0, 0, 0], spin));
