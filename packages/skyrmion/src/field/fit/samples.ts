// The runs as the fit sees them: unit spins in memory, and grids that are read when they are needed.
import { DEGREE, dot, InputError, norm, type Vec3, vec3 } from '@hall/core';
import { mean, plus, unit } from '@hall/core/math';
import { cellsOf, indicesOf, wrappedIndex } from '../cells.js';
import { type Mesh, shapeOf } from '../grid/mesh.js';
import type { LocalSpins } from '../local-spins.js';
import type { TiedImages } from './groups.js';

/** In μB. Below it, a moment has no direction to speak of. */
const LEAST_MOMENT = 0.05;

/** In degrees. Spins that stay this near to one axis are collinear. */
const COLLINEAR = 5;

export class Sample {
  /** `spins[cell][site]` */
  readonly spins: Vec3[][];
  private readonly cells: Vec3[];
  private readonly shape: Vec3;
  /** Where each copy of the cell begins in the run's grid. */
  private readonly corners: number[];

  constructor(
    readonly mesh: Mesh,
    readonly moments: LocalSpins['moments'],
  ) {
    this.cells = cellsOf(mesh.supercell);
    this.shape = shapeOf(mesh);
    this.corners = this.cells.map((cell) =>
      wrappedIndex(
        vec3((axis) => cell[axis] * mesh.grid[axis]),
        this.shape,
      ),
    );
    this.spins = moments.map((sites, cell) =>
      sites.map((moment, site) => {
        if (norm(moment) >= LEAST_MOMENT) return unit(moment);
        throw new InputError(
          `the spin of site ${site + 1} in cell (${this.cells[cell].join(', ')}) is zero: ${norm(moment).toPrecision(2)} μB`,
          'Leave out a run whose moment collapsed, and list only atoms with local moments as sites.',
          { file: mesh.name },
        );
      }),
    );
  }

  get copies(): number {
    return this.cells.length;
  }

  /** The mean spin of each slot, for each copy of the cell. */
  slotSpins(slots: readonly TiedImages[]): Vec3[][] {
    const { supercell } = this.mesh;
    return this.cells.map((copy) =>
      slots.map((slot) =>
        mean(slot.map(({ site, cell }) => this.spins[wrappedIndex(plus(copy, cell), supercell)][site])),
      ),
    );
  }

  /** Collects the values at one point of the primitive cell: `into[copy][component]`. */
  gather(components: readonly Float64Array[], point: number, into: Float64Array): void {
    const [i, j, l] = indicesOf(point, this.mesh.grid);
    const index = i + this.shape[0] * (j + this.shape[1] * l);
    let next = 0;
    for (const corner of this.corners) for (const values of components) into[next++] = values[index + corner];
  }
}

/** One collinear order, turned to any axes, fits exactly and tells nothing of how the field follows a texture. */
export function refuseCollinearRuns(samples: readonly Sample[]): void {
  const runs = samples.map(({ spins }) => spins.flat());
  if (
    runs.some((spins) => spins.some((spin) => Math.abs(dot(spin, spins[0])) < Math.cos(COLLINEAR * DEGREE)))
  )
    return;
  const isSingle = runs.every(({ length }) => length === 1);
  throw new InputError(
    `every run ${isSingle ? 'has one spin in its cell' : 'ended with collinear spins'}, so the runs say nothing about a texture`,
    isSingle
      ? 'Make the runs in a larger cell (`supercell`).'
      : 'Stop the runs before their spins align, or use hall skyrmion dft, which holds them.',
  );
}

/** A repeated run would never be left out whole, and so would hide the error. */
export function refuseRepeats(samples: readonly Sample[]): void {
  const seen = new Map<string, string>();
  for (const { moments, mesh } of samples) {
    const key = `${mesh.supercell}:${moments}`;
    if (seen.has(key))
      throw new InputError(`the spins are those of ${seen.get(key)}`, 'Give each run once.', {
        file: mesh.name,
      });
    seen.set(key, mesh.name);
  }
}
