// The least values over the zone of functions of the bands, by descent from the valleys of a coarse mesh.
import { vec3, type Vec3 } from '@hall/core';
import { cellsWithin } from '@hall/core/math';
import type { Energies } from './energies.js';

export type Height = (energies: Float64Array) => number;

export interface Valley {
  readonly k: Vec3;
  readonly energies: Float64Array;
  readonly height: number;
  /** The most that the height rises to a neighbouring point, and so the most that it can still fall. */
  readonly rise: number;
}

const MOST_STEPS = 200;

export class Landscape {
  readonly points: Vec3[];
  readonly spectra: Float64Array[];
  private readonly around: Vec3[];

  constructor(
    readonly energies: Energies,
    readonly mesh: Vec3,
  ) {
    const [n1, n2, n3] = mesh;
    this.points = Array.from({ length: n1 * n2 * n3 }, (_, at) => [
      (at % n1) / n1,
      (Math.floor(at / n1) % n2) / n2,
      Math.floor(at / (n1 * n2)) / n3,
    ]);
    this.spectra = energies(this.points);
    this.around = cellsWithin(1).filter(
      (step) => step.some(Boolean) && step.every((count, axis) => count === 0 || mesh[axis] > 1),
    );
  }

  /** The local minima on the mesh, the deepest that they could be first. Of equal ones, only one is listed. */
  valleys(heightOf: Height): Valley[] {
    const { mesh, around, spectra } = this;
    const heights = spectra.map(heightOf);
    const found = new Map<string, Valley>();
    this.points.forEach((k, at) => {
      let rise = 0;
      for (const step of around) {
        const index = (axis: number) =>
          (Math.round(k[axis] * mesh[axis]) + step[axis] + mesh[axis]) % mesh[axis];
        const change = heights[index(0) + mesh[0] * (index(1) + mesh[1] * index(2))] - heights[at];
        if (change < -1e-12) return;
        rise = Math.max(rise, change);
      }
      found.set(`${heights[at].toFixed(4)} ${rise.toFixed(4)}`, {
        k,
        energies: spectra[at],
        height: heights[at],
        rise,
      });
    });
    return [...found.values()].sort((a, b) => a.height - a.rise - (b.height - b.rise));
  }

  /** A pattern search from `k`, which halves its step until `isDone`. */
  descend(heightOf: Height, from: Vec3, isDone: (valley: Valley) => boolean): Valley {
    let [k, step] = [from, 0.5];
    for (let left = MOST_STEPS; ; left--) {
      const points = [
        k,
        ...this.around.map((own) => vec3((axis) => k[axis] + (step * own[axis]) / this.mesh[axis])),
      ];
      const spectra = this.energies(points);
      const heights = spectra.map(heightOf);
      const [least, most] = [Math.min(...heights), Math.max(...heights)];
      const best = heights[0] <= least + 1e-12 ? 0 : heights.indexOf(least);
      k = points[best];
      const valley = { k, energies: spectra[best], height: heights[best], rise: most - least };
      if (left === 0 || (best === 0 && isDone(valley))) return valley;
      if (best === 0) step /= 2;
    }
  }
}
