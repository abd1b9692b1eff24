// The flags that curvature maps and Chern numbers share.
import type { Vec3 } from '@hall/core';
import { InvalidArgumentError, type Command } from 'commander';
import { point } from '../common-flags.js';
import * as parse from '../flag-values.js';

function refuse(remedy: string): never {
  throw new InvalidArgumentError(remedy);
}

function vectors(text: string): [Vec3, Vec3] {
  const parts = text.trim().split(/[,;\s]+/);
  if (parts.length !== 6) refuse('Give two vectors of three reduced coordinates, as in "1 0 0, 0 1 0".');
  return [point(parts.slice(0, 3).join()), point(parts.slice(3).join())];
}

function normal(text: string): string | Vec3 {
  if (/^[xyz]$/i.test(text)) return text.toLowerCase();
  return text.trim().split(/[,\s]+/).length === 3
    ? point(text)
    : refuse('Give x, y, z, or a direction such as 1,1,0.');
}

export function planeMesh(text: string): number | number[] {
  const counts = text
    .trim()
    .split(/\s*[,x×\s]\s*/)
    .map(parse.wholeNumber);
  if (counts.length > 2) refuse('Give one whole number or two, as in 200 or 200,100.');
  return counts.length === 1 ? counts[0] : counts;
}

export function positive(text: string): number {
  const value = parse.number(text);
  return value >= 1e-12 && value <= 1e12 ? value : refuse('Give a positive number from 1e-12 to 1e12.');
}

export function withPlaneFlags(command: Command): Command {
  return command
    .optionsGroup('Plane:')
    .option('--normal <x|y|z|X,Y,Z>', 'the Cartesian direction across the plane (default: z)', normal)
    .option('--vectors <list>', 'two reduced vectors that span it instead, as in "1 0 0, 0 1 0"', vectors)
    .option('--origin <k1,k2,k3>', 'a point of it, and the corner of --vectors (default: Γ)', point)
    .option('--offset <1/Å>', 'move it along its normal', parse.number);
}
