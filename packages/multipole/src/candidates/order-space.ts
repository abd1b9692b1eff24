// Real orders on the magnetic atoms of the smallest magnetic cell, and the parent group's action on them.
import { inverse, type Mat3, matrixProduct, toCartesian, transpose } from '@hall/core';
import { isUnitMatrix, isWhole, largestSize, plus, rounded, Tiling, wrapped } from '@hall/core/math';
import type { SpaceOperation } from '@hall/symmetry';
import type { Crystal, Source } from '../crystal/crystal.js';
import type { MagneticCell } from '../crystal/magnetic-cell.js';

/** A triple for each slot: site by site, and within a site cell by cell. */
export type Order = Float64Array;

interface Action {
  /** Without time reversal, and with it. */
  readonly operations: readonly SpaceOperation[];
  readonly axial: Mat3;
  readonly targets: Int32Array;
}

export class OrderSpace {
  /** Exactly symmetric. */
  readonly lattice: Mat3;
  readonly sources: readonly Source[];
  /** The operations that keep the cell, with each of its translations. */
  readonly actions: readonly Action[];
  private readonly identity: number;
  private readonly tiling: Tiling;
  private readonly firstSlots: Map<number, number>;
  /** The images of a fixed order without any symmetry. */
  private readonly probes: Order[];

  constructor(crystal: Crystal, { repeats }: MagneticCell) {
    const { copies } = (this.tiling = new Tiling(repeats));
    this.lattice = matrixProduct(repeats, crystal.lattice);
    this.firstSlots = new Map(crystal.magnetic.map((site, index) => [site, index * copies.length]));
    this.sources = crystal.magnetic.flatMap((site) => copies.map((cell) => ({ site, cell })));
    const [columns, back] = [transpose(repeats), inverse(transpose(repeats))];
    this.actions = crystal.operations.flatMap(({ rotation: own, translation, axial, images }) => {
      const [a, b, c] = matrixProduct(back, matrixProduct(own, columns));
      if (![a, b, c].every((row) => isWhole(row))) return [];
      const rotation: Mat3 = [rounded(a), rounded(b), rounded(c)];
      const arrivals = this.sources.map(({ site, cell }) =>
        plus(images[site].cell, toCartesian(cell, transpose(own))),
      );
      return copies.map((copy) => ({
        operations: [false, true].map((timeReversal) => ({
          rotation,
          translation: wrapped(toCartesian(plus(translation, copy), transpose(back))),
          timeReversal,
        })),
        axial,
        targets: Int32Array.from(this.sources, ({ site }, slot) =>
          this.slotOf({ site: images[site].site, cell: plus(arrivals[slot], copy) })!,
        ),
      }));
    });
    this.identity = this.actions.findIndex(({ operations }) => isIdentity(operations[0]));
    const probe = Float64Array.from({ length: 3 * this.sources.length }, (_, at) =>
      Math.sin(1 + 0.7548776662 * (at + 1) ** 2),
    );
    this.probes = this.actions.map((action) => this.imageOf(probe, action));
  }

  /** Undefined for an atom that is not magnetic. */
  slotOf({ site, cell }: Source): number | undefined {
    const first = this.firstSlots.get(site);
    return first === undefined ? undefined : first + this.tiling.locate(cell).copy;
  }

  imageOf(order: Order, { axial, targets }: Action): Order {
    const image = new Float64Array(order.length);
    for (let slot = 0, at = 0; slot < targets.length; slot++, at += 3) {
      if (order[at] === 0 && order[at + 1] === 0 && order[at + 2] === 0) continue;
      for (let i = 0; i < 3; i++)
        image[3 * targets[slot] + i] =
          axial[i][0] * order[at] + axial[i][1] * order[at + 1] + axial[i][2] * order[at + 2];
    }
    return image;
  }

  /**
   * The overlaps of an order with the probe's images. Its domains permute them, so the largest is their common
   * `fingerprint`. The probe has no symmetry, so only an operation that keeps the order can keep an overlap.
   */
  classify(order: Order): { fingerprint: number; group: SpaceOperation[] } {
    const length = Math.sqrt(overlap(order, order));
    const overlaps = this.probes.map((probe) => overlap(probe, order) / length);
    const own = overlaps[this.identity];
    const group = this.actions.flatMap((action, index) => {
      const gap = Math.abs(Math.abs(overlaps[index]) - Math.abs(own));
      if (gap > 1e-6) return [];
      const isCertain = gap < 1e-12 && Math.abs(own) > 1e-3;
      const kept = isCertain
        ? overlaps[index] / own
        : overlap(this.imageOf(order, action), order) / length ** 2;
      return Math.abs(kept) > 1 - 1e-8 ? [action.operations[+(kept < 0)]] : [];
    });
    return { fingerprint: largestSize(overlaps), group };
  }
}

const isIdentity = ({ rotation, translation }: SpaceOperation): boolean =>
  isWhole(translation) && isUnitMatrix(rotation);

/** Three sums, which need not wait for each other. */
export function overlap(a: Order, b: Order): number {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let at = 0; at < a.length; at += 3) {
    x += a[at] * b[at];
    y += a[at + 1] * b[at + 1];
    z += a[at + 2] * b[at + 2];
  }
  return x + y + z;
}
