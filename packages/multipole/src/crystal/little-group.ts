// The operations that keep k, with axes and an origin in which their irreps have labels.
import {
  dot,
  type Mat3,
  matrixProduct,
  reciprocalLattice,
  toCartesian,
  toReduced,
  transpose,
  type Vec3,
} from '@hall/core';
import { isWhole, minus, plus, rounded, scaled } from '@hall/core/math';
import { applyOperation } from '@hall/symmetry';
import { adaptedAxes } from '../irreps/axes.js';
import { traceOf } from '../irreps/elements.js';
import { type Irrep, irrepsOf } from '../irreps/irreps.js';
import type { Crystal, CrystalOperation } from './crystal.js';
import { bestOf, Density } from './density.js';
import { shortestImages } from './propagation.js';
import { least, standardAxes } from './standard-axes.js';

/** In standard axes, along no element of symmetry. Of equivalent vectors k, the one nearest to it is taken. */
const GENERAL: Vec3 = [0.53, 0.29, 0.8];

/** Every special point of a space group lies on this grid from its standard origin. */
const GRID = 24;

/** In Å: the origin is the one nearest to a point so far from a magnetic atom, and thus never ties. */
const TIE_BREAK = 0.1;

export interface LittleGroup {
  /** Primitive, and in the first zone. */
  readonly k: Vec3;
  readonly operations: readonly CrystalOperation[];
  /** As rows, in the frame of the structure. */
  readonly axes: Mat3;
  /** Both are absent where the irreps are projective ones, which no label of the point group fits. */
  readonly origin?: Vec3;
  readonly irreps?: readonly Irrep[];
}

/** Holds what the little groups of one crystal share. */
export class LittleGroups {
  readonly density: Density;
  private readonly frames: Mat3[];
  private readonly reciprocal: Mat3;

  constructor(private readonly crystal: Crystal) {
    this.density = new Density(crystal);
    this.frames = standardAxes(crystal, this.density);
    this.reciprocal = reciprocalLattice(crystal.lattice);
  }

  of(given: Vec3): LittleGroup {
    const { lattice, operations: all } = this.crystal;
    const images = shortestImages(given, lattice);
    const pairs = this.frames.flatMap((frame) => images.map((k) => ({ frame, k })));
    const tied = least(
      pairs,
      ({ frame, k }) => -dot(toCartesian(k, this.reciprocal), toCartesian(GENERAL, frame)),
    );
    const { frame, k } = bestOf(tied, (pair) => traceOf(pair.frame) + 1e-3 * dot(pair.frame[0], GENERAL));
    const operations = all.filter(({ rotation }) => isWhole(minus(toCartesian(k, rotation), k)));
    const rotationsIn = (axes: Mat3) =>
      operations.map(({ polar }) => matrixProduct(axes, matrixProduct(polar, transpose(axes))));
    const axes =
      operations.length === all.length ? frame : matrixProduct(adaptedAxes(rotationsIn(frame)), frame);
    const origin = this.originFor(k, operations, frame);
    return { k, operations, axes, origin, irreps: origin && irrepsOf(rotationsIn(axes), !isWhole(k)) };
  }

  /**
   * A point about which (k W_g − k)·t_h is whole for all g and h. On the surface of the zone labels depend on
   * it, through the phases G·origin of the vectors G = k W − k.
   */
  private originFor(k: Vec3, operations: readonly CrystalOperation[], frame: Mat3): Vec3 | undefined {
    const { standardCell, primitive } = this.crystal.symmetry.parentSpaceGroup;
    const standard = toReduced(standardCell.origin, primitive.lattice);
    const steps = distinct(operations.map(({ rotation }) => rounded(minus(toCartesian(k, rotation), k))));
    if (steps.length === 1) return standard;
    // G·t_h about standard + n/GRID is (shift + slope·n)/GRID.
    const conditions = operations.flatMap((operation) =>
      steps.map((step) => ({
        shift: Math.round(GRID * dot(step, minus(applyOperation(operation, standard), standard))),
        slope: minus(toCartesian(step, operation.rotation), step),
      })),
    );
    const byPhases = new Map<string, Vec3>();
    for (let at = 0; at < GRID ** 3; at++) {
      const point: Vec3 = [at % GRID, Math.floor(at / GRID) % GRID, Math.floor(at / GRID ** 2)];
      if (conditions.some(({ shift, slope }) => (shift + dot(slope, point)) % GRID !== 0)) continue;
      const key = steps.map((step) => ((dot(step, point) % GRID) + GRID) % GRID).join();
      if (!byPhases.has(key)) byPhases.set(key, plus(standard, scaled(point, 1 / GRID)));
    }
    if (byPhases.size === 0) return undefined;
    const { places } = this.density;
    const atom = places[bestOf(this.crystal.magnetic, (site) => this.density.beside(site, frame))];
    const beside = toReduced(
      plus(atom, scaled(toCartesian(GENERAL, frame), TIE_BREAK)),
      this.crystal.lattice,
    );
    return bestOf([...byPhases.values()], (origin) =>
      steps.reduce((sum, step) => sum + Math.cos(2 * Math.PI * dot(step, minus(beside, origin))), 0),
    );
  }
}

const distinct = (vectors: readonly Vec3[]): Vec3[] => [
  ...new Map(vectors.map((vector) => [String(vector), vector])).values(),
];
