// The moments a_j of one orbit, as a triple for each of its sites, and how the little group acts on them.
import { dot, type Vec3 } from '@hall/core';
import { minus } from '@hall/core/math';
import { type ComplexPair, type ComplexVector, phaseOf } from '@hall/linalg';
import { applyOperation } from '@hall/symmetry';
import { addTurned } from '../complex-vectors.js';
import type { CrystalOperation } from '../crystal/crystal.js';
import type { LittleGroup } from '../crystal/little-group.js';
import type { Multipole } from './virtual-cluster.js';

/** Orthonormal patterns that the little group mixes among themselves, irreducibly. */
export type Multiplet = ComplexVector[];

/** What one multipole adds to the basis, in one irrep. */
export interface IrrepBlock extends Multipole {
  readonly irrep: string | null;
  readonly partners?: readonly string[];
  readonly multiplets: Multiplet[];
}

export class Orbit {
  /** Of a pattern, in real numbers. */
  readonly length: number;
  /** For each operation: the slot of the reference atom's image, and exp 2πi k·(t_g − L_g). */
  readonly arrivals: readonly { slot: number; phase: ComplexPair }[];
  /** The operations that leave the reference atom on its site. */
  readonly fixing: readonly number[];
  private readonly slots: Map<number, number>;

  constructor(
    readonly group: LittleGroup,
    readonly sites: readonly number[],
    reference: number,
    origin: Vec3,
  ) {
    this.length = 6 * sites.length;
    this.slots = new Map(sites.map((site, slot) => [site, slot]));
    this.arrivals = group.operations.map((operation) => {
      const { site, cell } = operation.images[reference];
      const shift = minus(applyOperation(operation, origin), origin);
      return { slot: this.slots.get(site)!, phase: phaseOf(dot(group.k, minus(shift, cell))) };
    });
    this.fixing = group.operations.flatMap(({ images }, g) =>
      images[reference].site === reference ? [g] : [],
    );
  }

  /** (Γ_g a) at the image of j is A_g a_j exp(−2πi k·L), where L is the cell of that image. */
  imageOf(pattern: ComplexVector, { axial, images }: CrystalOperation): ComplexVector {
    const image = new Float64Array(this.length);
    this.sites.forEach((site, slot) =>
      addTurned(
        image,
        this.slots.get(images[site].site)!,
        phaseOf(-dot(this.group.k, images[site].cell)),
        axial,
        pattern,
        slot,
      ),
    );
    return image;
  }
}
