// Checks the options of a map and fills in the defaults.
import { InputError, type BlochModel } from '@hall/core';
import { checkNames } from '@hall/core/internal';
import { localRunner, type ZoneRunner } from '@hall/zone';
import { checkModel } from '../check-model.js';
import { canGive } from '../formulas/plan.js';
import { resolveRequest, type Request } from '../request.js';
import type { ConductivityOptions, ResponseName } from '../types.js';
import { dominantAxis, sheetNormal } from './plane-geometry.js';
import type { CurvatureOptions } from './types.js';

/** Those that mean the same as for `hallConductivity`. */
// prettier-ignore
export const SHARED_OPTIONS = [
  'relative', 'temperature', 'broadening', 'degeneracy', 'responses', 'spinCurrent', 'position', 'sheet', 'runner',
  'onProgress', 'signal',
] as const;

const AXES = ['x', 'y', 'z'];
const PAIRS = AXES.flatMap((a) => AXES.map((b) => a + b));
const TRIPLES = AXES.flatMap((c) => PAIRS.map((pair) => `${c}_${pair}`));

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
export function meshCounts(mesh: number | readonly number[], axes: number, least: number): number[] {
  const counts: number[] = Array.isArray(mesh) ? [...mesh] : Array(axes).fill(mesh);
  if (counts.length === axes && counts.every((count) => Number.isInteger(count) && count >= least))
    return counts;
  throw new InputError(
    `the mesh cannot be ${mesh}`,
    `Give one whole number or ${axes}, each at least ${least}.`,
  );
}

export function singleLevel(fermi: unknown): void {
  if (fermi === undefined || typeof fermi === 'number') return;
  throw new InputError('the Fermi level is not one number', 'Give one energy in eV.');
}

function chooseComponents(model: BlochModel, request: Request, options: CurvatureOptions): Component[] {
  const { components: names = [], responses: wanted } = options;
  const unknown = Array.isArray(names)
    ? names.filter((name) => ![...PAIRS, ...TRIPLES].includes(name))
    : [names];
  if (unknown.length > 0) {
    throw new InputError(
      `there is no component "${unknown[0]}"`,
      'Give a list, with xy for the charge Ω_xy, and z_xy for the spin or orbital Ω^z_xy.',
    );
  }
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

function chooseBands(bands: CurvatureOptions['bands'], order: number): number[] {
  if (bands === 'all') return Array.from({ length: order }, (_, band) => band + 1);
  if (Array.isArray(bands) && bands.every((band) => Number.isInteger(band) && band >= 1 && band <= order))
    return [...new Set<number>(bands)];
  throw new InputError(
    'a band is not one of the model',
    `Give a list of whole numbers from 1 to ${order}, or "all".`,
  );
}

/** `ownNames` are the options that the caller reads itself. */
export function resolveMap(
  model: BlochModel,
  options: CurvatureOptions,
  ownNames: readonly string[],
  defaultBands: CurvatureOptions['bands'] = [],
): MapRequest {
  const shared: readonly string[] = ['fermi', ...SHARED_OPTIONS];
  checkNames(options, [...ownNames, 'components', 'bands', ...shared]);
  checkModel(model);
  singleLevel(options.fermi);
  const passed = Object.entries(options).filter(([name]) => shared.includes(name));
  const request = resolveRequest(model, Object.fromEntries(passed) as ConductivityOptions);
  const components = chooseComponents(model, request, options);
  return {
    request: { ...request, responses: [...new Set(components.map(({ response }) => response))] },
    components,
    bands: chooseBands(options.bands ?? defaultBands, model.centres.length),
    runner: options.runner ?? localRunner(),
  };
}
