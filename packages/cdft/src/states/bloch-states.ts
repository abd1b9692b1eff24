// From the orbitals that were computed to the states of the whole mesh.
import {
  type BlochStates,
  checkNames,
  InputError,
  type PlaneWaveStates,
  type Vec3,
  vec3,
  withoutUndefined,
} from '@hall/core';
import { isWhole, meshSize, minus, modulo, rounded, unitMatrix } from '@hall/core/math';
import { cartesianRotation, reciprocalRotation } from '@hall/symmetry';
import { applied } from '../setup/symmetry.js';
import { imageOf } from './image.js';
import type { DftOrbitals, OrbitalOperation, SpinBands } from './types.js';

const IDENTITY: OrbitalOperation = { rotation: unitMatrix(), translation: [0, 0, 0], timeReversal: false };

const WHOLE_MESH = 'Compute the states on a whole mesh (K_POINTS automatic).';

type Mesh = Pick<DftOrbitals, 'mesh' | 'shift'>;

/** The last axis runs fastest. */
export const meshPoints = ({ mesh, shift }: Mesh): Vec3[] =>
  Array.from({ length: meshSize(mesh) }, (_, at) => {
    const steps = [Math.floor(at / (mesh[1] * mesh[2])), Math.floor(at / mesh[2]) % mesh[1], at % mesh[2]];
    return vec3((axis) => shift[axis] + steps[axis] / mesh[axis]);
  });

/** The index among `meshPoints` of a k-point, or of its equal. */
export function placeOn({ mesh, shift }: Mesh, k: Vec3): number | undefined {
  const steps = vec3((axis) => (k[axis] - shift[axis]) * mesh[axis]);
  if (!isWhole(steps, 1e-3)) return undefined;
  return rounded(steps).reduce((place, step, axis) => place * mesh[axis] + modulo(step, mesh[axis]), 0);
}

/** For each point of the mesh, where its states come from. A point that was computed keeps its own, with their phases. */
function sourcesOf(orbitals: DftOrbitals, kPoints: readonly Vec3[]) {
  const sources: { point: number; operation: OrbitalOperation; fold: Vec3 }[] = [];
  for (const operation of [IDENTITY, ...orbitals.operations]) {
    const turn = reciprocalRotation(operation);
    orbitals.kPoints.forEach((k, point) => {
      const image = applied(turn, k);
      const place = placeOn(orbitals, image);
      if (place !== undefined)
        sources[place] ??= { point, operation, fold: rounded(minus(image, kPoints[place])) };
    });
  }
  const lacking = kPoints.find((_, place) => !sources[place]);
  if (!lacking) return sources;
  throw new InputError(
    `its k-points do not give the point (${lacking.map((x) => Number(x.toFixed(4))).join(', ')}) of the mesh ${orbitals.mesh.join('×')}`,
    WHOLE_MESH,
    { file: orbitals.name },
  );
}

/** Both spins in the order of energy, as far up as both are complete at every k-point. */
function mergedBands({
  energies: [up, down],
}: SpinBands): { spin: number; band: number; energy: number }[][] {
  const merged = up.map((_, point) => {
    const levels = [up[point], down[point]];
    const top = Math.min(...levels.map((own) => own.at(-1)!));
    return levels
      .flatMap((own, spin) => own.map((energy, band) => ({ spin, band, energy })))
      .filter(({ energy }) => energy <= top)
      .sort((a, b) => a.energy - b.energy);
  });
  const count = merged.reduce((least, { length }) => Math.min(least, length), Infinity);
  return merged.map((levels) => levels.slice(0, count));
}

function asSpinors(
  channels: readonly PlaneWaveStates[],
  bands: readonly { spin: number; band: number }[],
): PlaneWaveStates {
  const [{ waves }] = channels;
  const length = (2 * waves.length) / 3;
  const coefficients = new Float64Array(2 * length * bands.length);
  bands.forEach(({ spin, band }, at) =>
    coefficients.set(
      channels[spin].coefficients.subarray(band * length, (band + 1) * length),
      (2 * at + spin) * length,
    ),
  );
  return { waves, coefficients };
}

/** The two spins of a collinear calculation become spinors, unless `spin` picks one. */
export function blochStates(
  orbitals: DftOrbitals,
  options: { readonly spin?: 'up' | 'down' } = {},
): BlochStates {
  checkNames(options, ['spin']);
  const { name, lattice, atoms, species, mesh, grid, fermiEnergy, notes, spinors, probes } = orbitals;
  const isCollinear = orbitals.energies.length === 2;
  if (options.spin !== undefined && !(isCollinear && ['up', 'down'].includes(options.spin)))
    throw new InputError(
      `there is no spin "${options.spin}"`,
      'Only a collinear calculation has up and down.',
      { file: name },
    );
  const channel = Number(options.spin === 'down');
  const merged = isCollinear && !options.spin ? mergedBands(orbitals) : undefined;
  const energiesOf = (bands: SpinBands) =>
    merged ? mergedBands(bands).map((levels) => levels.map(({ energy }) => energy)) : bands.energies[channel];
  if (mesh[0] * mesh[1] * mesh[2] > orbitals.kPoints.length * (orbitals.operations.length + 1))
    throw new InputError(`its k-points do not give the whole mesh ${mesh.join('×')}`, WHOLE_MESH, {
      file: name,
    });
  const kPoints = meshPoints(orbitals);
  const [sources, energies] = [sourcesOf(orbitals, kPoints), energiesOf(orbitals)];
  return withoutUndefined({
    ...{ name, lattice, atoms, species, mesh, grid, fermiEnergy, notes, kPoints },
    spin: options.spin ?? (spinors || isCollinear ? 'spinors' : 'none'),
    energies: sources.map(({ point }) => energies[point]),
    probes: probes && { kPoints: probes.kPoints, energies: energiesOf(probes) },
    origins: sources.map(({ point, operation }) => ({
      point: placeOn(orbitals, orbitals.kPoints[point])!,
      rotation: cartesianRotation(operation, lattice),
      timeReversal: operation.timeReversal,
    })),
    async read(place) {
      const { point, operation, fold } = sources[place];
      const ofSpin = async (spin: number) => {
        const own = await orbitals.read(spin, point);
        if (operation !== IDENTITY) return imageOf(own, operation, fold, lattice, spinors);
        return { ...own, waves: own.waves.map((g, at) => g + fold[at % 3]) };
      };
      return merged ? asSpinors([await ofSpin(0), await ofSpin(1)], merged[point]) : ofSpin(channel);
    },
  });
}
