// What each stage of a chain will take. Nothing is run, stored or allocated at its real size.
import { type DftSystem, runDft } from '@hall/cdft';
import {
  type DftForecast,
  forecastDft,
  forecastOrbitals,
  machineRates,
  threadedRunner,
  type WorkForecast,
} from '@hall/cdft/node';
import { cross, determinant, norm, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { Reach } from '@hall/skyrmion';
import { planFunctions } from '@hall/wannier';
import type { CrystalModelOptions } from './crystal-model.js';
import { type DftExchangeOptions, type ExchangePlan, planExchange } from './exchange-plan.js';
import { type OrderOptions, runsOf } from './magnetic-orders.js';
import { type MeshOptions, planOrbitals } from './orbitals.js';
import { finerMeshOf, raisedBands } from './spread.js';
import type { PlannedRun, Stage, WorkflowOptions } from './workflow.js';

export interface StageForecast extends WorkForecast, Pick<Stage, 'name' | 'label'> {
  /** The counts that decide its size. Those of several runs are the largest. */
  readonly size: Partial<Record<'runs' | 'iterations' | 'kPoints' | 'bands' | 'waves' | 'functions', number>>;
}

export interface ModelForecast {
  readonly stages: readonly StageForecast[];
  /** What the cost of a response depends on. `operations` are those that reduce the zone. */
  readonly model: {
    readonly functions: number;
    readonly mesh: Vec3;
    readonly spinors: boolean;
    readonly operations: number;
    readonly bytes: number;
  };
}

const backendOf = ({ backend, threads }: WorkflowOptions) => threadedRunner({ backend, threads }).backend;

const runOf = ({ system, constraint }: PlannedRun, options: WorkflowOptions): Promise<DftForecast> =>
  forecastDft((runner) => runDft(system, { constraint, runner }), { backend: backendOf(options) });

/** Runs that follow each other. */
export function dftStage(runs: readonly DftForecast[], label?: string): StageForecast {
  const most = (of: (run: DftForecast) => number) => runs.reduce((found, run) => Math.max(found, of(run)), 0);
  const total = (of: (run: DftForecast) => number) => runs.reduce((sum, run) => sum + of(run), 0);
  return {
    name: 'dft',
    label,
    size: {
      runs: runs.length,
      iterations: runs[0].iterations,
      kPoints: most(({ kPoints }) => kPoints),
      bands: most(({ bands }) => bands),
      waves: runs[0].waves,
    },
    coreSeconds: total(({ coreSeconds }) => coreSeconds),
    threads: most(({ threads }) => threads),
    bytes: { shared: most(({ bytes }) => bytes.shared), perThread: most(({ bytes }) => bytes.perThread) },
    disk: { kept: total(({ disk }) => disk.kept), temporary: most(({ disk }) => disk.temporary) },
  };
}

/** The usual pairs ±b of a stencil, partial waves of a sphere, and steps of disentanglement. */
const [LINKS, PARTIAL_WAVES, STEPS] = [5, 200, 50];

/** The seconds in which a loop moves or multiplies one complex number. */
const COPY = 1e-8;

/** The complete orbital current solves six linear problems for each function, which cost so much more than the orbitals. */
const RESOLVENTS = 4;

/** Those in which a model is tested, counted and stored. */
const FINISH = { seconds: 3, perByte: 1.5e-7 };

async function modelStages(
  run: PlannedRun,
  { spin }: DftForecast,
  options: CrystalModelOptions,
): Promise<ModelForecast> {
  const { system, constraint } = run;
  const backend = backendOf(options);
  const { mesh, bands: perSpin } = planOrbitals(system, spin, options);
  const orbitals = await forecastOrbitals(system, { constraint, mesh, bands: perSpin, backend });
  const { kPoints, waves, operations, coreSeconds, threads, bytes, disk } = orbitals;
  const spinors = spin !== 'none';
  const { functions, exclude } = planFunctions(
    { ...system, species: system.pseudopotentials, spin: spinors ? 'spinors' : 'none' },
    options,
  );
  const all = (spin === 'collinear' ? 2 : 1) * perSpin;
  const [points, bands, rows] = [meshSize(mesh), all - exclude, (spinors ? 2 : 1) * waves];
  const isComplete = options.orbitalCurrent === 'complete';
  const atoms = system.atoms.length;
  const products =
    rows * (bands * (LINKS * bands + 2 * functions) + functions * (atoms * PARTIAL_WAVES + functions)) +
    STEPS * 4 * LINKS * bands ** 2 * functions;
  const copies =
    rows * ((LINKS + 2) * (all + bands) + (4 + atoms) * functions) +
    waves * PARTIAL_WAVES * Object.keys(system.pseudopotentials).length +
    (STEPS * bands ** 3) / 2;
  const overlaps = 16 * points * LINKS * bands ** 2;
  // H, r and its error, S and L, with an index for each term, on about 1.3 cells for each k-point.
  const modelBytes = 20 * 1.3 * points * functions ** 2 * ((spinors ? 13 : 10) + (isComplete ? 36 : 0));
  return {
    stages: [
      { name: 'orbitals', size: { kPoints, bands: perSpin, waves }, coreSeconds, threads, bytes, disk },
      {
        name: 'wannier',
        size: { kPoints: points, bands, functions },
        coreSeconds:
          points * (2 * products * machineRates(backend).product + copies * COPY) +
          (isComplete ? RESOLVENTS * coreSeconds : 0) +
          FINISH.seconds +
          FINISH.perByte * modelBytes,
        threads: 1,
        bytes: {
          shared: disk.kept + 6 * overlaps + 4 * modelBytes + 16 * rows * (4 * all + PARTIAL_WAVES),
          perThread: 0,
        },
        disk: {
          kept: modelBytes / 2,
          temporary: overlaps + 16 * points * functions * (bands + 6 * functions),
        },
      },
    ],
    model: { functions, mesh, spinors, operations, bytes: modelBytes },
  };
}

/** The models that are made again for the error of the first. None of them is kept. */
async function variantStages(
  run: PlannedRun,
  dft: DftForecast,
  options: CrystalModelOptions,
  { stages: [, own], model }: ModelForecast,
): Promise<StageForecast[]> {
  if (options.modelError === false) return [];
  const named = (label: string, stages: readonly StageForecast[]) =>
    stages.map((stage): StageForecast =>
      stage.name === 'wannier'
        ? { ...stage, name: 'variant', label, disk: { ...stage.disk, kept: 0 } }
        : { ...stage, label },
    );
  const stagesWith = async (change: MeshOptions) =>
    (await modelStages(run, dft, { ...options, ...change })).stages;
  const { bands } = planOrbitals(run.system, model.spinors ? 'noncollinear' : 'none', options);
  const more = raisedBands(bands, own.size.bands!);
  const higher = named('a higher outer window', await stagesWith({ bands: more }));
  if (!options.modelError) return higher;
  return [
    ...higher,
    ...named('a lower outer window', [own]),
    ...named('a finer mesh', await stagesWith({ wannierMesh: finerMeshOf(run.system, model.mesh) })),
    ...named('another gauge', [own]),
  ];
}

/** That of `crystalModel`, on its first Wannier mesh and with its first count of bands. */
export async function forecastCrystalModel(
  system: DftSystem,
  options: CrystalModelOptions = {},
): Promise<ModelForecast> {
  const run = { system, constraint: options.constraint };
  const dft = await runOf(run, options);
  const { stages, model } = await modelStages(run, dft, options);
  return {
    stages: [dftStage([dft]), ...stages, ...(await variantStages(run, dft, options, { stages, model }))],
    model,
  };
}

/** That of `rankOrders`. */
export async function forecastRanking(
  system: DftSystem,
  options: OrderOptions & WorkflowOptions = {},
): Promise<StageForecast> {
  const forecasts: DftForecast[] = [];
  for (const run of (await runsOf(system, options)).runs) forecasts.push(await runOf(run, options));
  return dftStage(forecasts, 'candidate orders');
}

function cellsWithin(reach: Reach, { lattice, dimensions }: ExchangePlan['crystal']): number {
  if ('cells' in reach)
    return reach.cells.slice(0, dimensions).reduce((count, cells) => count * (2 * cells + 1), 1);
  const [a, b] = lattice;
  const share =
    dimensions === 2
      ? (Math.PI * reach.distance ** 2) / norm(cross(a, b))
      : ((4 / 3) * Math.PI * reach.distance ** 3) / Math.abs(determinant(lattice));
  return Math.max(1, share);
}

/** That of `dftExchangeModel`. */
export async function forecastExchangeModel(
  system: DftSystem,
  options: DftExchangeOptions,
): Promise<StageForecast[]> {
  const { crystal, magnetic, nonmagnetic } = await planExchange(system, options);
  // Random spins leave all runs the same symmetry.
  const [each, plain] = [await runOf(magnetic[0], options), await runOf({ system: nonmagnetic }, options)];
  const { stages, model } = await modelStages({ system: nonmagnetic }, plain, options);
  const { range = { cells: [1, 1, 1] }, neighbours, coupling } = options;
  const [cells, points, kPoints] = [cellsWithin(range, crystal), meshSize(plain.grid), meshSize(model.mesh)];
  const [reached, parts] = [cells * model.functions, coupling === 'isotropic' ? 2 : 10];
  const spins = crystal.sites.length * (neighbours ? cellsWithin(neighbours, crystal) : 1);
  const products = points * (parts * spins * reached ** 2 + 2 * reached * kPoints);
  const copies =
    points * (parts * spins * reached + 20 * model.functions * kPoints) +
    300 * magnetic.length * meshSize(each.grid);
  const matrices = 16 * parts * crystal.sites.length * reached ** 2;
  return [
    dftStage(
      magnetic.map(() => each),
      'random spins',
    ),
    dftStage([plain], 'nonmagnetic'),
    stages[0],
    { ...stages[1], disk: { ...stages[1].disk, kept: 0 } },
    {
      name: 'projection',
      size: { functions: Math.round(reached) },
      coreSeconds: 2 * products * machineRates(backendOf(options)).product + copies * COPY,
      threads: 1,
      bytes: {
        shared:
          stages[1].bytes.shared +
          56 * magnetic.length * meshSize(each.grid) +
          Math.min(1e9, 16 * points * model.functions * kPoints) +
          3 * matrices,
        perThread: 0,
      },
      disk: { kept: matrices / 2, temporary: 0 },
    },
  ];
}
