// The error of a model from the choices that are arbitrary: it is made again with each of them changed.
import type { DftSystem } from '@hall/cdft';
import {
  type BlochModel,
  type HallSpread,
  info,
  InputError,
  norm,
  reciprocalLattice,
  type Vec3,
  withoutUndefined,
} from '@hall/core';
import { largestSize } from '@hall/core/math';
import { hallConductivity } from '@hall/kubo/node';
import type { WannierReport } from '@hall/wannier';
import { wannierMeshOf } from './meshes.js';
import type { MeshOptions } from './orbitals.js';
import type { KeptRun, WorkflowOptions } from './workflow.js';

/** The sums that are compared, in 1/Å, K and eV. They share a mesh, whose error then cancels. */
const [SPACING, TEMPERATURE, BROADENING, STEP] = [0.08, 300, 0.05, 0.1];

/** The share of the outer window's height above the Fermi level that a lower one has. */
const LOWER = 3 / 4;

/** The bands to compute for a higher window: half of those `used` again raise that height by about the inverse of that. */
export const raisedBands = (computed: number, used: number): number => computed + Math.floor(used / 2);

const FINER = 0.8;
const LOCALISATION_STEPS = 200;

export interface MadeModel {
  readonly model: BlochModel;
  readonly report: WannierReport;
  readonly options: MeshOptions;
  /** The bands that were computed, with both spins. */
  readonly bands: number;
}

/** Makes the model again with some options changed. */
export type Remake = (label: string, change: MeshOptions) => Promise<BlochModel>;

type Sizes = HallSpread['sizes'];
type Curves = Partial<Record<keyof Sizes, number[][]>>;

/** Each Hall tensor, flat, at each level. */
async function curvesOf(
  model: BlochModel,
  { system }: KeptRun,
  fermi: readonly number[],
  { threads, backend, signal, onProgress, onPart }: WorkflowOptions,
): Promise<Curves> {
  onPart?.('comparison');
  const bare = { ...model, positionError: undefined, unsymmetrized: undefined, bandError: undefined };
  const options = {
    ...{ mesh: wannierMeshOf(system, undefined, SPACING), temperature: TEMPERATURE, broadening: BROADENING },
    ...{ fermi, threads, backend, signal, onProgress },
  };
  const { charge, spin, orbital } = await hallConductivity(bare, options);
  // Its limit differs a little between the models, and the remainder is smooth across it.
  const completeCurrent = model.completeCurrent && { ...model.completeCurrent, highestLevel: undefined };
  const complete =
    completeCurrent &&
    (await hallConductivity(
      { ...bare, completeCurrent },
      { ...options, responses: ['orbital'], orbitalCurrent: 'complete' },
    ));
  const [ofSpin, ofOrbital, ofAll] = [spin, orbital, complete?.orbital].map((one) =>
    one?.value.map((tensor) => tensor.flat(2)),
  );
  return withoutUndefined({
    charge: charge!.value.map((tensor) => tensor.flat()),
    spin: ofSpin,
    orbital: ofOrbital,
    complete: ofAll,
  });
}

/** The model with a higher outer window, which changes more, and if `isWhole` with a lower one, where that has room. */
async function* otherWindows(made: MadeModel, remake: Remake, isWhole: boolean): AsyncGenerator<BlochModel> {
  const { model, report, options, bands } = made;
  if (!report.windows) return;
  const [level, top] = [model.fermiEnergy!, report.windows.value.outer[1]];
  const withTop = (edge: number): MeshOptions['outer'] =>
    Array.isArray(options.outer) ? [options.outer[0], edge] : edge;
  const more = raisedBands(bands, report.bands);
  yield remake('a higher outer window', { bands: more, outer: withTop(Infinity) });
  if (!isWhole) return;
  const outer = withTop((options.relative ? 0 : level) + LOWER * (top - level));
  try {
    yield await remake('a lower outer window', { outer });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

export function finerMeshOf(system: DftSystem, mesh: Vec3): Vec3 {
  const steps = reciprocalLattice(system.lattice).map((row, axis) =>
    mesh[axis] > 1 ? norm(row) / mesh[axis] : 0,
  );
  const longest = largestSize(steps);
  return longest > 0 ? wannierMeshOf(system, undefined, FINER * longest) : wannierMeshOf(system, 2);
}

async function* finerMesh(
  { report }: MadeModel,
  remake: Remake,
  { system }: KeptRun,
): AsyncGenerator<BlochModel> {
  yield remake('a finer mesh', { wannierMesh: finerMeshOf(system, report.mesh) });
}

async function* otherGauge({ options }: MadeModel, remake: Remake): AsyncGenerator<BlochModel> {
  yield remake('another gauge', { localise: options.localise ? 0 : LOCALISATION_STEPS });
}

/** Each choice counts with its largest change, and the choices add as squares. Without `isWhole` only the window moves. */
export async function withSpread(
  made: MadeModel,
  remake: Remake,
  run: KeptRun,
  isWhole: boolean,
  control: WorkflowOptions,
): Promise<BlochModel> {
  const { model, report } = made;
  const [lowest, top] = report.windows?.value.frozen ?? [model.fermiEnergy! - 10, model.fermiEnergy! + 5];
  const levels = Array.from({ length: Math.ceil((top - lowest) / STEP) + 1 }, (_, at) => lowest + STEP * at);
  const variants = {
    'outer window': otherWindows(made, remake, isWhole),
    ...(isWhole && { 'Wannier mesh': finerMesh(made, remake, run), gauge: otherGauge(made, remake) }),
  };
  const others = new Map<string, Curves[]>();
  for (const [choice, models] of Object.entries(variants))
    for await (const other of models)
      others.set(choice, [...(others.get(choice) ?? []), await curvesOf(other, run, levels, control)]);
  if (others.size === 0) return model;

  const own = await curvesOf(model, run, levels, control);
  const sizeOf = (name: keyof Sizes, level: number): number => {
    const change = (curves: Curves) => curves[name]![level].map((value, c) => value - own[name]![level][c]);
    const size = Math.hypot(...[...others.values()].map((all) => largestSize(all.flatMap(change))));
    return Number(size.toPrecision(3));
  };
  const names = Object.keys(own) as (keyof Sizes)[];
  const sizes = Object.fromEntries(
    names.map((name) => [name, levels.map((_, level) => sizeOf(name, level))]),
  );
  const choices = [...others.keys()];
  const message = `The error of the model includes the change of the Hall tensors with the ${new Intl.ListFormat('en').format(choices)}.`;
  return {
    ...model,
    hallSpread: { choices, lowest, step: STEP, sizes },
    notes: [...model.notes, info('model-spread', message)],
  };
}
