// The gauge of Bloch states: made from projections, or that of a Wannier90 run on the same states.
import { type BlochStates, info, InputError, type Note, type Source, toCartesian } from '@hall/core';
import { type ComplexMatrix, wasmBackend } from '@hall/linalg';
import { agreedLattice } from '../assemble/geometry.js';
import { type MeshFrame, readChk } from '../checkpoint/chk.js';
import { KMesh } from '../checkpoint/k-mesh.js';
import { isAmong } from '../checkpoint/mmn.js';
import { memoryFor } from '../checkpoint/read-files.js';
import { nearestStencil } from '../checkpoint/stencil.js';
import { HELD_MATRICES } from '../construct/amn.js';
import { constructGauge, type Gauge, spreadReport } from '../construct/gauge.js';
import { type BandOverlaps, pointName } from '../construct/problem.js';
import { GaugeOverlaps } from '../construct/spread.js';
import type { Projection } from '../files/projections.js';
import { checkMemory } from '../memory.js';
import { eachPoint, type PassOptions } from './each-point.js';
import { linkMaker } from './overlaps.js';
import { projector } from './projections.js';
import { StateReader } from './reader.js';

export interface StateGauge extends Gauge {
  readonly reader: StateReader;
  readonly overlaps: BandOverlaps;
}

/** In eV: a smaller gap does not part the bands that are left out from the others. */
const LEAST_GAP = 0.01;

async function measure(
  states: BlochStates,
  frame: MeshFrame,
  bands: readonly number[],
  orbitals: readonly Projection[] | undefined,
  options: PassOptions,
) {
  const points = frame.mesh.kPoints.length;
  checkMemory(
    16 * HELD_MATRICES * points * bands.length ** 2,
    `${bands.length} bands on ${points} k-points`,
    options,
    { file: states.name },
  );
  const reader = new StateReader(states, frame.mesh, bands, options.backend ?? wasmBackend, frame.file);
  const stencil = nearestStencil(frame);
  const [{ links, overlapsOf, add }, project] = [
    linkMaker(reader, stencil),
    orbitals && projector(reader, orbitals),
  ];
  const projections: ComplexMatrix[] = [];
  options.onStage?.('overlaps');
  await eachPoint(
    reader,
    {
      name: 'overlaps',
      inputs: orbitals,
      async compute(point, pause) {
        const own = await reader.load(point);
        return [...(project ? [project(point, own)] : []), ...(await overlapsOf(point, own, pause))];
      },
      use(point, matrices) {
        if (project) projections.push(matrices[0]);
        add(point, matrices.slice(project ? 1 : 0));
      },
    },
    options,
  );
  return { reader, projections, overlaps: { ...frame, stencil, links } };
}

function exclusionNotes({ energies, name }: BlochStates, frame: MeshFrame, exclude: number): Note[] {
  if (exclude === 0) return [];
  const gapAt = (count: number) =>
    energies.reduce((least, levels) => Math.min(least, levels[count] - levels[count - 1]), Infinity);
  if (gapAt(exclude) > LEAST_GAP)
    return [info('bands-excluded', `The lowest ${exclude} bands are left out.`)];
  let count = exclude;
  while (count > 0 && !(gapAt(count) > LEAST_GAP)) count--;
  const point = energies.findIndex((levels) => levels[exclude] - levels[exclude - 1] <= LEAST_GAP);
  throw new InputError(
    `the lowest ${exclude} bands, which were to be left out, touch the next at ${pointName(frame, point)}`,
    `Leave out ${count} (\`exclude\`), and add projections for the others.`,
    { file: name },
  );
}

export async function projectedGauge(
  states: BlochStates,
  orbitals: readonly Projection[],
  exclude: number,
  options: PassOptions,
): Promise<StateGauge> {
  const { name: file, lattice, fermiEnergy } = states;
  const frame = { file, lattice, mesh: new KMesh(states.mesh, states.kPoints, file) };
  const bands = [...states.energies[0].keys()].slice(exclude);
  if (bands.length < orbitals.length)
    throw new InputError(
      `${bands.length} bands${exclude ? `, besides the lowest ${exclude},` : ''} are too few for ${orbitals.length} functions`,
      `Compute ${exclude + 2 * orbitals.length} (nbnd, \`bands\`), or give fewer projections.`,
      { file },
    );
  const notes = exclusionNotes(states, frame, exclude);
  const { reader, projections, overlaps } = await measure(states, frame, bands, orbitals, options);
  const sites = orbitals.map(({ site }) => toCartesian(site, lattice));
  const { checkpoint, report } = await constructGauge(
    { ...overlaps, projections, energies: reader.energies(), fermiEnergy, sites, origins: states.origins },
    options,
  );
  return { reader, overlaps, checkpoint, report: { ...report, notes: [...notes, ...report.notes] } };
}

export async function givenGauge(
  states: BlochStates,
  chk: Source,
  options: PassOptions,
): Promise<StateGauge> {
  const checkpoint = await readChk(chk, { ...options, memoryFor: memoryFor({ mmn: true }, 'midpoint') });
  const { file, excluded, gauge } = checkpoint;
  const remedy =
    'Give the states that pw2wannier90 read for it. Each run of pw.x gives the bands new phases.';
  agreedLattice({ lattice: checkpoint.lattice, hamiltonian: checkpoint }, undefined, states.lattice);
  const bands = [...states.energies[0].keys()].filter((band) => !excluded.includes(band + 1));
  if (bands.length !== checkpoint.bands)
    throw new InputError(
      `it has ${checkpoint.bands} bands, but ${states.name} has ${bands.length} that are not excluded`,
      remedy,
      { file },
    );
  const { reader, overlaps } = await measure(states, checkpoint, bands, undefined, options);
  const inGauge = new GaugeOverlaps(overlaps, gauge, options.backend);
  // Wannier90 may have had other neighbours, but not other nearest ones.
  const stray = inGauge
    .diagonals()
    .findIndex(
      (diagonals, point) => !diagonals.some((diagonal) => isAmong(diagonal, checkpoint.overlaps[point])),
    );
  if (stray >= 0)
    throw new InputError(
      `at ${pointName(checkpoint, stray)}, it was not made from the states of ${states.name}`,
      remedy,
      { file },
    );
  const spread = inGauge.spread(inGauge.findCentres(checkpoint.centres));
  return {
    reader,
    overlaps,
    checkpoint: { ...checkpoint, centres: spread.centres },
    report: spreadReport(overlaps, spread),
  };
}
