// The options of the studies.
import type { Progress, Vec3 } from '@hall/core';
import { COUNTS, option, TASK_CONTROL } from '@hall/core/options';
import { z } from 'zod';
import { DFT_BAND_OPTIONS } from '../bands.js';
import { DFT_CONTROL } from '../control.js';
import type { DftIteration, SpinConstraint } from '../types.js';
import type { ScanStore } from './store.js';

export const MAX_POINTS = 100_000;

/** Progress counts the points. */
export const SCAN_OPTIONS = DFT_CONTROL.extend({
  store: option.any<ScanStore>('keeps the finished points'),
  onIteration: option.any<(iteration: DftIteration, point: number) => void>('hears of each iteration'),
  onKPoint: option.any<(progress: Progress, point: number) => void>(
    'counts the k-points of the present iteration',
  ),
  onProgress: TASK_CONTROL.onProgress,
});

const atomList = (help: string) =>
  option.of<readonly number[]>(
    help,
    'each index once',
    z
      .array(z.int().min(0))
      .min(1)
      .refine((atoms) => new Set(atoms).size === atoms.length),
  );

const atoms = atomList('the magnetic atoms (default: those that start with a moment)');
const size = option.number('the size of their moments (default: free)', { above: 0, unit: 'μB' });
const supercell = option
  .of<Vec3>('copies of the cell', 'three positive whole numbers', COUNTS)
  .default([1, 1, 1]);

const angles = (least: number) =>
  option
    .of<readonly number[]>(
      'the angles in degrees',
      `${least > 1 ? `${least} or more ` : ''}rising angles from 0 to 180 degrees`,
      z
        .array(z.number().min(0).max(180))
        .min(least)
        .refine((list) => list.every((x, i) => !(x <= list[i - 1]))),
    )
    .default([0, 30, 60, 90, 120, 150, 180]);

export const SURFACE_OPTIONS = SCAN_OPTIONS.extend({
  atoms,
  canted: atomList('those that turn (default: those that start opposed to the first, or every second)'),
  angles: angles(1),
  sizes: option.of<readonly (number | null)[]>(
    'the sizes in μB; a free one holds the directions alone, which gives the path of least energy (default: free)',
    'positive numbers in μB',
    z.array(z.number().positive().nullable()).min(1),
  ),
});

export const EXCHANGE_OPTIONS = SCAN_OPTIONS.extend({
  atoms,
  size,
  angles: angles(3),
  shells: option.integer('the shells of neighbours to fit', { max: 12 }).default(1),
  supercell,
});

export const SPIRAL_OPTIONS = SCAN_OPTIONS.extend({
  atoms,
  size,
  cone: option
    .number('the angle between the moments and z', { above: 0, max: 90, unit: 'degrees' })
    .default(90),
});

export const COMPARISON_OPTIONS = SCAN_OPTIONS.extend({
  penalties: option
    .of<readonly number[]>(
      'the fixed penalties in eV/μB²',
      'positive numbers in eV/μB²',
      z.array(z.number().positive()),
    )
    .default([1, 3, 10, 30]),
});

export const FORCE_SET_OPTIONS = SCAN_OPTIONS.extend({
  constraint: option.any<SpinConstraint>(
    'the targets for the atoms of the cell; without it the moments are free',
  ),
  supercell,
  displacement: option.number('how far an atom moves', { min: 1e-3, max: 0.2, unit: 'Å' }).default(0.01),
});

const samples = (cone: number) => ({
  atoms,
  size,
  constraint: option.any<SpinConstraint>(
    'the order to depart from (default: the directions of the starting moments)',
  ),
  count: option
    .integer('the samples; a larger count adds to the same ones', { max: MAX_POINTS - 1 })
    .default(8),
  cone: option.number('the largest tilt of a moment', { min: 0, max: 180, unit: 'degrees' }).default(cone),
  seed: option.integer('the seed of the samples', { min: 0, below: 2 ** 32 }).default(1),
});

export const FLUCTUATION_OPTIONS = SCAN_OPTIONS.extend({
  ...samples(10),
  bands: DFT_BAND_OPTIONS.shape.bands,
});

export const DATA_SET_OPTIONS = SCAN_OPTIONS.extend({
  ...samples(30),
  sizeSpread: option
    .number('each size that is held changes by up to this share', { min: 0, below: 1 })
    .default(0),
  displacement: option
    .number('each atom moves to a random point within this distance', { min: 0, max: 1, unit: 'Å' })
    .default(0),
  supercell,
});

export type ScanOptions = z.input<typeof SCAN_OPTIONS>;
export type SurfaceOptions = z.input<typeof SURFACE_OPTIONS>;
export type ExchangeOptions = z.input<typeof EXCHANGE_OPTIONS>;
export type SpiralOptions = z.input<typeof SPIRAL_OPTIONS>;
export type ComparisonOptions = z.input<typeof COMPARISON_OPTIONS>;
export type ForceSetOptions = z.input<typeof FORCE_SET_OPTIONS>;
export type FluctuationOptions = z.input<typeof FLUCTUATION_OPTIONS>;
export type DataSetOptions = z.input<typeof DATA_SET_OPTIONS>;
