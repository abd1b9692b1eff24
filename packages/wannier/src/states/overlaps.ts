// M_mn(k, b) = Σ_G c_m(k + G)* c_n(k + b + G). One of each pair ±b is computed, as M(k + b, −b) = M(k, b)†.
import { vec3, type Vec3 } from '@hall/core';
import { plus } from '@hall/core/math';
import type { ComplexMatrix } from '@hall/linalg';
import type { Resident } from '@hall/linalg/kernels';
import type { BandLink } from '../checkpoint/links.js';
import type { Stencil } from '../checkpoint/stencil.js';
import type { PointStates, StateReader } from './reader.js';

/** Finds the row of a wave, or −1. */
function rowFinder({ waves, count }: PointStates): (a: number, b: number, c: number) => number {
  const reach = [0, 0, 0];
  waves.forEach((g, at) => (reach[at % 3] = Math.max(reach[at % 3], Math.abs(g))));
  const [x, y, z] = reach;
  const place = (a: number, b: number, c: number) => ((a + x) * (2 * y + 1) + b + y) * (2 * z + 1) + c + z;
  const rows = new Int32Array(place(x, y, z) + 1).fill(-1);
  for (let g = 0; g < count; g++) rows[place(waves[3 * g], waves[3 * g + 1], waves[3 * g + 2])] = g;
  return (a, b, c) => (Math.abs(a) > x || Math.abs(b) > y || Math.abs(c) > z ? -1 : rows[place(a, b, c)]);
}

/** The bands of a neighbour on the waves of the point itself, where k + b = k′ + `fold`. */
async function aligned(
  reader: StateReader,
  neighbour: number,
  fold: Vec3,
  own: PointStates,
  rowOf: ReturnType<typeof rowFinder>,
): Promise<Resident> {
  const { waves, coefficients } = await reader.read(neighbour);
  const { spinors, bands } = reader;
  const rows = new Int32Array(waves.length / 3).map((_, g) =>
    rowOf(waves[3 * g] - fold[0], waves[3 * g + 1] - fold[1], waves[3 * g + 2] - fold[2]),
  );
  const matrix = reader.room('neighbour', own.matrix.rows, bands.length);
  const target = matrix.data.fill(0);
  for (let column = 0; column < spinors * bands.length; column++) {
    const to = 2 * column * own.count;
    let from = 2 * rows.length * (spinors * bands[Math.floor(column / spinors)] + (column % spinors));
    for (let g = 0; g < rows.length; g++, from += 2) {
      if (rows[g] < 0) continue;
      target[to + 2 * rows[g]] = coefficients[from];
      target[to + 2 * rows[g] + 1] = coefficients[from + 1];
    }
  }
  return matrix;
}

export interface LinkMaker {
  readonly links: BandLink[][];
  /** The overlaps of a point, for one of each pair ±b. */
  overlapsOf(point: number, own: PointStates, pause: () => Promise<void>): Promise<ComplexMatrix[]>;
  /** Takes those of each k-point once, and then `links` is complete. */
  add(point: number, overlaps: readonly ComplexMatrix[]): void;
}

export function linkMaker(reader: StateReader, stencil: Stencil): LinkMaker {
  const { mesh, algebra, bands } = reader;
  const pointIn = new Map(mesh.steps.map((steps, point) => [mesh.slotOf(steps), point]));
  const opposites = stencil.map(({ step }) =>
    stencil.findIndex((other) => plus(step, other.step).every((n) => n === 0)),
  );
  const forward = [...stencil.keys()].filter((b) => opposites[b] >= b);
  const links = mesh.steps.map((): BandLink[] => []);
  const reachedFrom = (point: number, b: number) => plus(mesh.steps[point], stencil[b].step);
  return {
    links,
    async overlapsOf(point, own, pause) {
      const [rowOf, overlaps] = [rowFinder(own), [] as ComplexMatrix[]];
      for (const b of forward) {
        await pause();
        const reached = reachedFrom(point, b);
        const neighbour = pointIn.get(mesh.slotOf(reached))!;
        const fold = vec3((axis) => (reached[axis] - mesh.steps[neighbour][axis]) / mesh.counts[axis]);
        const ket = await aligned(reader, neighbour, fold, own, rowOf);
        overlaps.push(
          algebra.overlap(own.matrix, ket, reader.room('link', bands.length, bands.length)).copy(),
        );
      }
      return overlaps;
    },
    add(point, overlaps) {
      forward.forEach((b, i) => {
        const neighbour = pointIn.get(mesh.slotOf(reachedFrom(point, b)))!;
        links[point][b] = { neighbour, step: stencil[b].step, overlaps: overlaps[i] };
        links[neighbour][opposites[b]] = {
          neighbour: point,
          step: stencil[opposites[b]].step,
          overlaps: overlaps[i].adjoint(),
        };
      });
    },
  };
}
