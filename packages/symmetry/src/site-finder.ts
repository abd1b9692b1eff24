import { inverse, type Mat3, matrixProduct, norm, toCartesian, transpose, type Vec3, vec3 } from '@hall/core';
import { minus, modulo, plus, rounded, wrapped } from '@hall/core/math';
import { shortestBasis } from './lattice-group.js';

/** The least thickness of a bin in Å, which then holds an atom or so. */
const BIN = 1.5;
const MAX_BINS = 1000;

/** In Å, the radius that is searched first. */
const CLOSE = 0.15;

export interface SiteMatch {
  /** In the order in which the sites were added. */
  readonly index: number;
  /** The lattice vector that brings the site next to the point. */
  readonly cell: Vec3;
  /** In Å. */
  readonly distance: number;
}

/** Finds the site of a periodic set that lies within `radius` Å of a point, in constant time. */
export class SiteFinder {
  private readonly sites: Vec3[] = [];
  private readonly bins = new Map<number, number[]>();
  /** Rounding finds the nearest image only in a basis of short vectors. */
  private readonly basis: Mat3;
  private readonly toShort: Mat3;
  private readonly counts: Vec3;
  private readonly heights: readonly number[];

  constructor(
    private readonly lattice: Mat3,
    private readonly radius: number,
    sites: readonly Vec3[] = [],
  ) {
    this.basis = shortestBasis(lattice);
    this.toShort = inverse(this.basis);
    this.heights = transpose(inverse(matrixProduct(this.basis, lattice))).map((row) => 1 / norm(row));
    this.counts = vec3((axis) => Math.min(MAX_BINS, Math.ceil(this.heights[axis] / BIN)));
    for (const site of sites) this.add(site);
  }

  /** Adds a site in reduced coordinates, and gives its index. */
  add(site: Vec3): number {
    const key = this.keyOf(this.binOf(toCartesian(site, this.toShort)));
    if (!this.bins.has(key)) this.bins.set(key, []);
    this.bins.get(key)!.push(this.sites.length);
    return this.sites.push(site) - 1;
  }

  find(point: Vec3): SiteMatch | undefined {
    // Most points are close to a site, and a wide radius covers many bins.
    const close = this.radius > 2 * CLOSE ? this.within(point, CLOSE) : undefined;
    return close ?? this.within(point, this.radius);
  }

  private within(point: Vec3, radius: number): SiteMatch | undefined {
    const reach = vec3((axis) => Math.min(0.5, radius / this.heights[axis]));
    const short = wrapped(toCartesian(point, this.toShort));
    const [low, high] = [this.binOf(minus(short, reach)), this.binOf(plus(short, reach))];
    let best: SiteMatch | undefined;
    for (let x = low[0]; x <= high[0]; x++) {
      for (let y = low[1]; y <= high[1]; y++) {
        for (let z = low[2]; z <= high[2]; z++) {
          for (const index of this.bins.get(this.keyOf([x, y, z])) ?? []) {
            const gap = minus(point, this.sites[index]);
            const cell = rounded(toCartesian(rounded(toCartesian(gap, this.toShort)), this.basis));
            const distance = norm(toCartesian(minus(gap, cell), this.lattice));
            if (distance <= (best?.distance ?? radius)) best = { index, cell, distance };
          }
        }
      }
    }
    return best;
  }

  private binOf(short: Vec3): Vec3 {
    return vec3((axis) => Math.floor(short[axis] * this.counts[axis]));
  }

  private keyOf(bin: Vec3): number {
    return this.counts.reduce((key, n, axis) => key * n + modulo(bin[axis], n), 0);
  }
}
