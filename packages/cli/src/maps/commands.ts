// The commands of curvature maps and Chern numbers.
import type { Vec3 } from '@hall/core';
import {
  CHERN_OPTIONS,
  CURVATURE_GRID_OPTIONS,
  CURVATURE_OPTIONS,
  CURVATURE_PLANE_OPTIONS,
} from '@hall/kubo';
import type { Command } from 'commander';
import { withBackendAndOutput, withPath, withScaleFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withModelFlags } from '../model-flags.js';
import { bandList, bandRanges } from '../number-lists.js';
import { addFlags, type Syntax } from '../schema-flags.js';

function vectors(text: string): [Vec3, Vec3] {
  const parts = text.trim().split(/[,;\s]+/);
  if (parts.length !== 6)
    parse.refuse('Give two vectors of three reduced coordinates, as in "1 0 0, 0 1 0".');
  return [parse.point(parts.slice(0, 3).join()), parse.point(parts.slice(3).join())];
}

function normal(text: string): string | Vec3 {
  if (/^[xyz]$/i.test(text)) return text.toLowerCase();
  return text.trim().split(/[,\s]+/).length === 3
    ? parse.point(text)
    : parse.refuse('Give x, y, z, or a direction such as 1,1,0.');
}

function planeMesh(text: string): number | number[] {
  const counts = text
    .trim()
    .split(/\s*[,x×\s]\s*/)
    .map(parse.wholeNumber);
  return counts.length === 1 ? counts[0] : counts;
}

const PLANE = {
  normal: { value: 'x|y|z|X,Y,Z', parse: normal },
  vectors: {
    value: 'list',
    parse: vectors,
    help: 'two reduced vectors that span it instead, as in "1 0 0, 0 1 0"',
  },
  mesh: { value: 'N|N,N', parse: planeMesh },
};

const BANDS: Syntax = { value: 'list|all', parse: bandList };

const withOutput = (command: Command): Command => withScaleFlags(withBackendAndOutput(command));

export function curvature(parent: Command): void {
  const map = (name: string, description: string) =>
    withModelFlags(parent.command(name)).description(description);
  const path = map('path', 'the curvature of each band along a path, and the sum over the occupied ones');
  withOutput(
    addFlags(withPath(path, 'that of hall bands', 1001), 'Calculation', CURVATURE_OPTIONS, { bands: BANDS }),
  ).action(async (model, flags) => (await import('./run.js')).runPath(model, flags));

  const plane = map('plane', 'the curvature on a plane, with the Fermi contour');
  withOutput(addFlags(plane, 'Calculation', CURVATURE_PLANE_OPTIONS, { ...PLANE, bands: BANDS })).action(
    async (model, flags) => (await import('./run.js')).runPlane(model, flags),
  );

  const grid = map('grid', 'the curvature in the whole zone, for a cube or XSF file');
  withOutput(addFlags(grid, 'Calculation', CURVATURE_GRID_OPTIONS, { bands: BANDS, sheet: false }))
    .option('--cube <file>', 'write one map to a Gaussian .cube file')
    .option('--xsf <file>', 'write all maps to an .xsf file')
    .action(async (model, flags) => (await import('./run.js')).runGrid(model, flags));
}

export function chern(command: Command): Command {
  addFlags(withModelFlags(command), 'Calculation', CHERN_OPTIONS, {
    ...PLANE,
    groups: {
      ...{ flag: '--bands', value: 'list', parse: bandRanges, conflicts: ['filled', 'fermi', 'relative'] },
      help: 'groups of bands, as in 1-2,3 (default: all isolated groups)',
    },
  }).option('--filled', 'take the bands below the Fermi level instead, as --fermi does');
  return withBackendAndOutput(command).action(async (path, flags) =>
    (await import('../chern/run.js')).runChern(path, flags),
  );
}
