// The options of a map, and what they ask of a particular model.
import { type BlochModel, InputError, norm, type Vec3 } from '@hall/core';
import { option, optionsFor } from '@hall/core/options';
import { localRunner, type ZoneRunner } from '@hall/zone';
import { z } from 'zod';
import { checkModel } from '../check-model.js';
import { canGive } from '../formulas/plan.js';
import { CONDUCTIVITY_OPTIONS, ONE_LEVEL, type ResponseName } from '../options.js';
import { type Request, resolveRequest } from '../request.js';
import { dominantAxis, sheetNormal } from './axes.js';

const AXES = ['x', 'y', 'z'];
const PAIRS = AXES.flatMap((a) => AXES.map((b) => a + b));
const TRIPLES = AXES.flatMap((c) => PAIRS.map((pair) => `${c}_${pair}`));

/** Far beyond this, reduced coordinates lose the digits that set points apart. */
const NEAR = { min: -1e3, max: 1e3 };
const REDUCED = z.array(z.number().min(NEAR.min).max(NEAR.max)).length(3);

/** Without `vectors`, a plane covers the zone of a sheet, or else lies across `normal`. */
export const PLANE_OPTIONS = z.strictObject({
  normal: option.of<'x' | 'y' | 'z' | Vec3>(
    'the Cartesian direction across the plane (default: z)',
    'x, y, z, or the three Cartesian components of a direction',
    z.union([
      z.enum(AXES),
      z.tuple([z.number(), z.number(), z.number()]).refine((v) => norm(v) > 0 && norm(v) < Infinity),
    ]),
  ),
  vectors: option.of<readonly [Vec3, Vec3]>(
    'two vectors that span it instead, in reduced coordinates',
    `two vectors of three reduced coordinates up to ${NEAR.max}`,
    z.array(REDUCED).length(2),
  ),
  origin: option.vector('a reduced point of it, and the corner of `vectors` (default: Γ)', NEAR),
  offset: option.number('move it along its normal', { ...NEAR, unit: '1/Å' }),
});

/** Of a `runner`, a map uses the kernels and the memory limit, on the calling thread. */
export const CURVATURE_OPTIONS = CONDUCTIVITY_OPTIONS.pick({
  ...({ relative: true, temperature: true, broadening: true, degeneracy: true, responses: true } as const),
  ...({
    spinCurrent: true,
    position: true,
    sheet: true,
    runner: true,
    onProgress: true,
    signal: true,
  } as const),
}).extend({
  fermi: ONE_LEVEL,
  components: option
    .names<string>('xy for the charge Ω_xy, and z_xy for the spin or orbital Ω^z_xy (default: those two)', [
      ...PAIRS,
      ...TRIPLES,
    ])
    .meta({ expected: 'a list, with xy for the charge Ω_xy, and z_xy for the spin or orbital Ω^z_xy' }),
  bands: option.of<readonly number[] | 'all'>(
    'the bands to give one by one, from 1 (default: all on a path, and else none)',
    'a list of whole numbers from 1, or "all"',
    z.union([z.literal('all'), z.array(z.int().min(1))]),
  ),
});

export const CURVATURE_PLANE_OPTIONS = CURVATURE_OPTIONS.extend({
  ...PLANE_OPTIONS.shape,
  mesh: option.mesh<readonly [number, number]>('the points along each vector', { min: 2 }, 2).default(240),
});

export const CURVATURE_GRID_OPTIONS = CURVATURE_OPTIONS.extend({
  mesh: option.mesh('the Γ-centred k-mesh').default(48),
});

export type PlaneChoice = z.input<typeof PLANE_OPTIONS>;
export type CurvatureOptions = z.input<typeof CURVATURE_OPTIONS>;
export type CurvaturePlaneOptions = z.input<typeof CURVATURE_PLANE_OPTIONS>;
export type CurvatureGridOptions = z.input<typeof CURVATURE_GRID_OPTIONS>;

export interface Component {
  readonly response: ResponseName;
  readonly name: string;
  /** Its place in the response's tensor. */
  readonly element: number;
}

export interface MapRequest {
  readonly request: Request;
  readonly components: readonly Component[];
  /** Numbered from 1. */
  readonly bands: number[];
  readonly runner: ZoneRunner;
}

/** The counts along `axes` axes, from one number or one for each. */
export const meshCounts = (mesh: number | readonly number[], axes: number): readonly number[] =>
  typeof mesh === 'number' ? Array(axes).fill(mesh) : mesh;

function chooseComponents(model: BlochModel, request: Request, options: CurvatureOptions): Component[] {
  const { components: names = [], responses: wanted } = options;
  const c = request.normalAxis === undefined ? 2 : dominantAxis(sheetNormal(model, request.normalAxis));
  const pair = AXES[(c + 1) % 3] + AXES[(c + 2) % 3];
  const components = request.responses.flatMap((response) => {
    if (!wanted && !canGive(model, response)) return [];
    const [all, usual] = response === 'charge' ? [PAIRS, pair] : [TRIPLES, `${AXES[c]}_${pair}`];
    const named = [...new Set(names)].filter((name) => all.includes(name));
    const chosen = named.length === 0 && (wanted || names.length === 0) ? [usual] : named;
    return chosen.map((name) => ({ response, name, element: all.indexOf(name) }));
  });
  const unused = names.find((name) => !components.some((component) => component.name === name));
  if (unused === undefined) return components;
  throw new InputError(
    `the component ${unused} belongs to none of the responses that are chosen and that the model can give`,
    'The charge response has components such as xy, and the spin and orbital ones such as z_xy.',
  );
}

function chooseBands(bands: readonly number[] | 'all', order: number): number[] {
  if (bands === 'all') return Array.from({ length: order }, (_, band) => band + 1);
  if (bands.every((band) => band <= order)) return [...new Set(bands)];
  throw new InputError(
    'a band is not one of the model',
    `Give a list of whole numbers from 1 to ${order}, or "all".`,
  );
}

export function resolveMap(
  model: BlochModel,
  options: CurvatureOptions,
  defaultBands: CurvatureOptions['bands'] = [],
): MapRequest {
  checkModel(model);
  const request = resolveRequest(model, optionsFor(CURVATURE_OPTIONS, options));
  const components = chooseComponents(model, request, options);
  return {
    request: { ...request, responses: [...new Set(components.map(({ response }) => response))] },
    components,
    bands: chooseBands(options.bands ?? defaultBands, model.centres.length),
    runner: options.runner ?? localRunner(),
  };
}
