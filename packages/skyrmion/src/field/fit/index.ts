// [Chen] Eq. 9, fitted at every grid point. Only one run's grids are in memory at a time, so fields are read twice.
import { info, InputError, withoutUndefined } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { indicesOf, wrappedIndex } from '../cells.js';
import { type Mesh, meshOf, shapeOf, valuesOn } from '../grid/mesh.js';
import { loadGrid } from '../grid/read.js';
import { integrateSpins } from '../local-spins.js';
import type { FitData, FitQuality, GridInput } from '../types.js';
import { COUPLINGS, SCALARS } from './ansatz.js';
import { groupPoints, refuseSharedAtoms } from './groups.js';
import { checkRunCount, LeastSquares } from './least-squares.js';
import { type ExchangeFit, type FitOptions, fitSettings } from './options.js';
import { checkSign, momentsOf } from './quality.js';
import { refuseCollinearRuns, refuseRepeats, Sample } from './samples.js';
import { termsOf } from './terms.js';

const NO_POTENTIAL = info(
  'potential-unchecked',
  'The scalar potential is assumed to be the nonmagnetic one.',
);

async function readSamples({ crystal, runs }: FitData, options: FitOptions, advance: () => void) {
  const samples: Sample[] = [];
  let { radius } = options;
  for (const { magnetization } of runs) {
    const spins = await integrateSpins(magnetization, crystal, { ...options, radius }, samples[0]?.mesh);
    samples.push(new Sample(spins.mesh, spins.moments));
    radius = spins.radius;
    advance();
  }
  return { samples, radius: radius! };
}

async function readNonmagnetic({ crystal, nonmagnetic }: FitData, like: Mesh, signal?: AbortSignal) {
  if (!nonmagnetic) return undefined;
  const file = await loadGrid(nonmagnetic, signal);
  const mesh = meshOf(file, crystal, like);
  if (meshSize(mesh.supercell) === 1) return valuesOn(mesh, file, crystal);
  throw new InputError(
    'the nonmagnetic potential is that of a supercell',
    'Give that of the primitive cell.',
    { file: file.name },
  );
}

/** Fits B = Σ J s, and V if asked, to DFT runs, and tests the fit on each run with that run left out. */
export async function fitExchangeField(data: FitData, options: FitOptions = {}): Promise<ExchangeFit> {
  const { inEv, ...chosen } = fitSettings(data, options);
  const [coupling, scalar] = [COUPLINGS[chosen.coupling], SCALARS[chosen.scalar]];
  const { crystal, runs, valenceElectrons } = data;
  let done = 0;
  const advance = () => options.onProgress?.({ done: ++done, total: 3 * runs.length });

  const { samples, radius } = await readSamples(data, options, advance);
  refuseCollinearRuns(samples);
  const { grid } = samples[0].mesh;
  const reference = await readNonmagnetic(data, samples[0].mesh, options.signal);
  const groups = groupPoints(crystal, grid, options.neighbours);
  const supercells = samples.map(({ mesh }) => mesh.supercell);
  refuseSharedAtoms(groups, supercells, crystal);
  if (options.scalar === 'pairs' && groups.every(({ slots }) => slots.length === 1))
    throw new InputError(
      'no point depends on a pair of spins',
      'Add neighbours, or fit a constant scalar term.',
    );
  checkRunCount([coupling, scalar], groups, samples);
  const field = new LeastSquares(coupling, groups, samples);
  const potential = reference && new LeastSquares(scalar, groups, samples);
  refuseRepeats(samples);

  async function read(input: GridInput, mesh: Mesh, less?: Float64Array): Promise<Float64Array> {
    const values = valuesOn(mesh, await loadGrid(input, options.signal), crystal);
    if (!less) return values.map((value) => inEv * value);
    const shape = shapeOf(mesh);
    return values.map((value, index) => inEv * (value - less[wrappedIndex(indicesOf(index, shape), grid)]));
  }
  for (const pass of ['add', 'test'] as const) {
    for (const [index, sample] of samples.entries()) {
      const components: Float64Array[] = [];
      for (const input of runs[index].field) components.push(await read(input, sample.mesh));
      field[pass](sample, components);
      if (potential) potential[pass](sample, [await read(runs[index].potential!, sample.mesh, reference)]);
      advance();
    }
  }

  const terms = (potential ? [field, potential] : [field]).flatMap((fit) => termsOf(fit, meshSize(grid)));
  checkSign(terms);
  const { means, spreads } = momentsOf(samples);
  const quality: FitQuality = {
    runs: runs.length,
    field: field.errors,
    ...(potential && { potential: potential.errors }),
    moments: spreads,
    radius,
  };
  const notes = potential ? [] : [NO_POTENTIAL];
  const settings = withoutUndefined({ ...chosen, neighbours: options.neighbours, radius });
  const { lattice, dimensions, sites } = crystal;
  return withoutUndefined({
    lattice,
    dimensions,
    sites,
    grid,
    terms,
    moments: means,
    valenceElectrons,
    notes,
    quality,
    settings,
  });
}
