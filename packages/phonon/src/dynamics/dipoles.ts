// The long-range term C_ab(K) = (4πk/V) (K·Z_a)(K·Z_b)ᵀ / K·ε·K, over √(M_a M_b), in the form that the kernels read.
import {
  determinant,
  dot,
  InputError,
  inverse,
  mat3,
  type Mat3,
  norm,
  reciprocalLattice,
  toCartesian,
  vec3,
  type Vec3,
} from '@hall/core';
import { cellsWithin } from '@hall/core/math';
import type { Batch, Block } from '@hall/linalg/kernels';
import { shortestBasis } from '@hall/symmetry/point-groups';
import { KERNELS } from '../kernels/index.js';
import type { PhononModel } from '../model.js';
import { coordinatesOf } from './coordinates.js';

/** Λ times the screened distance to the edge of the supercell, where erfc of it must have vanished. */
const SHARPNESS = 3.4;
const CUTOFF = 16;
const MOST_TERMS = 200_000;

export interface Ewald {
  readonly lambda: number;
  readonly cutoff: number;
}

/** Plain data. */
export interface DipoleTable {
  readonly count: number;
  /** Each is G, then exp(iG·τ) for every coordinate. */
  readonly terms: Float64Array;
  /** ε, then √(4πk/VM) Z as [coordinate][field axis]. */
  readonly constants: Float64Array;
  readonly reciprocal: Mat3;
  readonly places: readonly Vec3[];
  /** Absent for Wang's one term, which has no phases. */
  readonly ewald?: Ewald;
}

const quadratic = (vector: Vec3, matrix: Mat3) => dot(vector, toCartesian(vector, matrix));

/** The softest Λ whose real-space remainder fits into the supercell. */
export function ewaldFor({ lattice, supercell, born }: PhononModel): Ewald {
  const periods = mat3((i, j) => toCartesian(supercell![i], lattice)[j]);
  const short = shortestBasis(periods).map((row) => toCartesian(row, periods));
  const steps = cellsWithin(1)
    .filter((step) => norm(step) > 0)
    .map((step) => toCartesian(step, [short[0], short[1], short[2]]));
  const nearest = Math.min(...steps.map((step) => Math.sqrt(quadratic(step, inverse(born!.dielectric)))));
  return { lambda: (2 * SHARPNESS) / nearest, cutoff: CUTOFF };
}

/** Those that can come within the cutoff for a q with reduced coordinates up to ½. */
function reciprocalVectors(lattice: Mat3, dielectric: Mat3, { lambda, cutoff }: Ewald): Vec3[] {
  const reciprocal = reciprocalLattice(lattice);
  const length = (reduced: Vec3) => Math.sqrt(quadratic(toCartesian(reduced, reciprocal), dielectric));
  const reach = 2 * lambda * Math.sqrt(cutoff);
  const corner = Math.max(...cellsWithin(1).map(length)) / 2;
  const extent = vec3((i) =>
    Math.ceil((reach * Math.sqrt(quadratic(lattice[i], inverse(dielectric)))) / (2 * Math.PI) + 0.5),
  );
  if (extent.reduce((count, n) => count * (2 * n + 1), 1) > MOST_TERMS)
    throw new InputError(
      "the supercell is too thin for Gonze's sum",
      'Use `nac: wang`, or force constants from a larger supercell.',
    );
  const [first, second, third] = extent.map((n) => Array.from({ length: 2 * n + 1 }, (_, i) => i - n));
  return first
    .flatMap((i) => second.flatMap((j) => third.map((l): Vec3 => [i, j, l])))
    .filter((reduced) => length(reduced) < reach + corner)
    .map((reduced) => toCartesian(reduced, reciprocal));
}

export function dipoleTable(model: PhononModel, ewald?: Ewald): DipoleTable {
  const { charges, coulomb, dielectric: given } = model.born!;
  const dielectric = mat3((i, j) => (given[i][j] + given[j][i]) / 2);
  const coordinates = coordinatesOf(model);
  const strength = Math.sqrt((4 * Math.PI * coulomb) / Math.abs(determinant(model.lattice)));
  const vectors: Vec3[] = ewald ? reciprocalVectors(model.lattice, dielectric, ewald) : [[0, 0, 0]];
  const phases = (vector: Vec3) =>
    coordinates.flatMap(({ place }) => [Math.cos(dot(vector, place)), Math.sin(dot(vector, place))]);
  return {
    count: vectors.length,
    terms: Float64Array.from(vectors.flatMap((vector) => [...vector, ...phases(vector)])),
    constants: Float64Array.from([
      ...dielectric.flat(),
      ...coordinates.flatMap(({ atom, axis, lightness }) =>
        charges[atom].map((row) => strength * lightness * row[axis]),
      ),
    ]),
    reciprocal: reciprocalLattice(model.lattice),
    places: coordinates.map(({ place }) => place),
    ewald,
  };
}

export class DipoleSum {
  private readonly blocks: Record<'terms' | 'constants' | 'wave' | 'phases' | 'scratch', Block>;

  constructor(
    private readonly batch: Batch,
    private readonly table: DipoleTable,
  ) {
    const { workspace, order, lanes } = batch;
    const lengths = [
      table.terms.length,
      table.constants.length,
      3 * lanes,
      2 * order * lanes,
      8 * order * lanes,
    ];
    const [terms, constants, wave, phases, scratch] = lengths.map((length) => workspace.allocate(length));
    terms.reals.set(table.terms);
    constants.reals.set(table.constants);
    for (let d = 0; d < order; d++) phases.reals.fill(1, 2 * d * lanes, (2 * d + 1) * lanes);
    this.blocks = { terms, constants, wave, phases, scratch };
  }

  /** Adds the term at `count` reduced `points` to the matrix at `out`, and with `derivatives` its derivatives after it. */
  add(points: Float64Array, first: number, count: number, out: number, derivatives: boolean): void {
    const { order, lanes } = this.batch;
    const kernels = this.batch.kernels(KERNELS);
    const { reciprocal, places, ewald } = this.table;
    const { terms, constants, wave, phases, scratch } = this.blocks;
    const [q, turns] = [wave.reals.fill(0), phases.reals];
    for (let lane = 0; lane < count; lane++) {
      for (let axis = 0; axis < 3; axis++) {
        const given = points[3 * (first + lane) + axis];
        const part = ewald ? given - Math.round(given) : given;
        for (let i = 0; i < 3; i++) q[i * lanes + lane] += part * reciprocal[axis][i];
      }
      for (let d = 0; ewald && d < order; d++) {
        const angle =
          q[lane] * places[d][0] + q[lanes + lane] * places[d][1] + q[2 * lanes + lane] * places[d][2];
        turns[2 * d * lanes + lane] = Math.cos(angle);
        turns[(2 * d + 1) * lanes + lane] = Math.sin(angle);
      }
    }
    // prettier-ignore
    kernels[derivatives ? 'addDipolesWithSlopes' : 'addDipoles'](order, this.table.count, terms.address, constants.address,
      wave.address, phases.address, scratch.address, out, ewald ? 0.25 / ewald.lambda ** 2 : 0, ewald?.cutoff ?? 1);
  }
}
