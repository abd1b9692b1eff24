import { InputError, type Vec3 } from '@hall/core';
import { checkLattice, isVec3 } from '@hall/core/internal';
import type { MagneticCrystal } from '../types.js';

export function checkChoice(option: string, value: unknown, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  throw new InputError(`${option} cannot be "${String(value)}"`, `Choose from ${choices.join(', ')}.`);
}

export const isCounts = (value: unknown, least: number): value is Vec3 =>
  isVec3(value) && value.every((count) => Number.isInteger(count) && count >= least);

export function checkCrystal({ lattice, dimensions, sites }: MagneticCrystal): void {
  checkLattice(lattice);
  checkChoice('dimensions', dimensions, [2, 3]);
  if (Array.isArray(sites) && sites.length > 0 && sites.every(isVec3)) return;
  throw new InputError('the crystal has no valid sites', 'Give three reduced coordinates for each.');
}
