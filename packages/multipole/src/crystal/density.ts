// A smooth, periodic density of the atoms. Where symmetry leaves a choice of axes, origin or reference atom, the
// one with the largest density at a general offset is taken, so that nothing depends on how a file was written.
import { dot, norm, reciprocalLattice, toCartesian, vec3, type Vec3 } from '@hall/core';
import { scaled } from '@hall/core/math';
import { type ComplexPair, phaseOf } from '@hall/linalg';
import { reducedCell } from '@hall/symmetry';
import type { Crystal } from './crystal.js';

/** In reciprocal vectors. The first reflection that tells Pn-3n from Im-3m lies at 4.6. */
const REACH = 5.3;

/** In the axes that are judged, and in radians of the shortest wave. */
const OFFSET: Vec3 = [0.83, 1.27, 1.91];

export function bestOf<Item>(items: readonly Item[], score: (item: Item) => number): Item {
  const scores = items.map(score);
  return items[scores.reduce((best, own, index) => (own > scores[best] ? index : best), 0)];
}

export class Density {
  /** Cartesian, as is every vector here. */
  readonly places: readonly Vec3[];
  private readonly weights: readonly number[];
  private readonly waves: { vector: Vec3; amplitude: ComplexPair }[] = [];
  private readonly limit: number;

  constructor({ lattice, sites }: Crystal) {
    const kinds = [...new Set(sites.map(({ species }) => species))].sort();
    this.places = sites.map(({ position }) => toCartesian(position, lattice));
    this.weights = sites.map(({ species }) => Math.sqrt(2 + kinds.indexOf(species)));
    const basis = reducedCell(reciprocalLattice(lattice));
    this.limit = REACH * Math.max(...basis.map(norm));
    const [hs, ks, ls] = reciprocalLattice(basis).map((dual) =>
      Math.floor((this.limit * norm(dual)) / (2 * Math.PI)),
    );
    for (let h = 0; h <= hs; h++) {
      for (let k = h > 0 ? -ks : 0; k <= ks; k++) {
        for (let l = h > 0 || k > 0 ? -ls : 1; l <= ls; l++) {
          const vector = toCartesian([h, k, l], basis);
          const fading = 1 - (norm(vector) / this.limit) ** 2;
          if (fading <= 0) continue;
          const [re, im] = this.structureFactor(vector);
          this.waves.push({ vector, amplitude: [fading * re, fading * im] });
        }
      }
    }
  }

  /** Σ w exp(−i G·r) */
  private structureFactor(wave: Vec3): ComplexPair {
    let [re, im] = [0, 0];
    this.places.forEach((place, site) => {
      const [cosine, sine] = phaseOf(dot(wave, place) / (2 * Math.PI));
      [re, im] = [re + this.weights[site] * cosine, im - this.weights[site] * sine];
    });
    return [re, im];
  }

  /** At the general offset from a site. */
  beside(site: number, axes: readonly [Vec3, Vec3, Vec3]): number {
    const offset = scaled(toCartesian(OFFSET, axes), 1 / this.limit);
    const point = vec3((axis) => this.places[site][axis] + offset[axis]);
    return this.waves.reduce((sum, { vector, amplitude }) => {
      const angle = dot(vector, point);
      return sum + amplitude[0] * Math.cos(angle) - amplitude[1] * Math.sin(angle);
    }, 0);
  }
}
