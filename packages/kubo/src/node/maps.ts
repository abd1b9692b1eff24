// The functions of `@hall/kubo` with the native kernels and the machine's memory. They use one thread.
import type { BlochModel } from '@hall/core';
import { withRunner, type ThreadOptions } from '@hall/zone/node';
import * as portable from '../index.js';

/** The options of a map or of Chern numbers, with `backend` and `memoryLimit` in place of a runner. */
export type NodeMapOptions<Options> = Omit<Options, 'runner'> &
  Pick<ThreadOptions, 'backend' | 'memoryLimit'>;

export async function curvatureAlongPath(
  model: BlochModel,
  path: portable.KPath,
  options: NodeMapOptions<portable.CurvatureOptions> = {},
): Promise<portable.CurvaturePath> {
  return portable.curvatureAlongPath(model, path, withRunner(options));
}

export async function curvatureOnPlane(
  model: BlochModel,
  options: NodeMapOptions<portable.CurvaturePlaneOptions> = {},
): Promise<portable.CurvaturePlane> {
  return portable.curvatureOnPlane(model, withRunner(options));
}

export async function curvatureOnGrid(
  model: BlochModel,
  options: NodeMapOptions<portable.CurvatureGridOptions> = {},
): Promise<portable.CurvatureGrid> {
  return portable.curvatureOnGrid(model, withRunner(options));
}

export async function chernNumbers(
  model: BlochModel,
  options: NodeMapOptions<portable.ChernOptions> = {},
): Promise<portable.ChernNumbers> {
  return portable.chernNumbers(model, withRunner(options));
}
