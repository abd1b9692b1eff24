// The self-consistent solution on several meshes, whose difference gives the error of the mesh.
import { type Note, vec3, type Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import type { KernelOptions } from '@hall/linalg';
import { WAVENUMBERS } from '../constants.js';
import type { SiteOperation } from '../files/sites.js';
import { coolTo, type Solution } from './cooling.js';
import { Equation } from './equation.js';
import { commensurateMesh } from './mesh.js';
import type { ScphSettings } from './options.js';
import type { QuarticConstants } from './quartic.js';
import type { Field, Supercell } from './supercell.js';

/** In cm⁻¹: a lower frequency has the tolerance of this one. */
const FLOOR = 50;

/** Points along the longest axis: of the first mesh, and of the one that shows whether symmetry may reduce finer ones. */
const [FIRST, PROBE] = [4, 6];

/** No mesh is chosen that has more points, or more elements in the matrices of its irreducible points. */
const MOST = { points: 48 ** 3, elements: 3e6 };

export interface OnMesh extends Solution {
  readonly mesh: Vec3;
}

export interface Compared extends OnMesh {
  /** The solution on another mesh. An error is `factor` times the change of a result with it. */
  readonly other: Field;
  readonly factor: number;
  /** In cm⁻¹: that of the lowest mode. */
  readonly lowestError: number;
  /** The largest error of a frequency, as a share of it or of FLOOR. */
  readonly meshError: number;
}

const frequencyOf = (square: number): number => WAVENUMBERS * Math.sign(square) * Math.sqrt(Math.abs(square));

export const lowestOf = ({ lowest }: Solution): number => frequencyOf(lowest.square);

/** Whether the lowest mode cannot be told from zero. */
export const isSoft = (solution: Compared): boolean => solution.lowestError >= lowestOf(solution);

export class Meshes {
  private readonly least: Vec3;
  private readonly equations = new Map<string, Equation>();
  /** The last solution on each mesh, from which the next temperature starts. */
  private readonly latest = new Map<string, Solution>();
  private reduction?: readonly SiteOperation[];

  constructor(
    private readonly supercell: Supercell,
    private readonly quartic: QuarticConstants,
    private readonly operations: readonly SiteOperation[],
    private readonly settings: Omit<ScphSettings, 'mesh'>,
    private readonly control: KernelOptions & { readonly pause: () => Promise<void> },
  ) {
    this.least = commensurateMesh(supercell.matrix);
  }

  /** What the finest mesh that was summed whole has shown of the force constants. */
  get notes(): readonly Note[] {
    return [...this.equations.values()].findLast(({ isReduced }) => !isReduced)!.notes;
  }

  /** `near` is a solution at the same temperature, which is the start if it is stable on this mesh. */
  async solve(temperature: number, mesh: Vec3, near?: Solution): Promise<OnMesh> {
    const equation = this.equationOn(mesh);
    const from = near && equation.spectrum(near.field).lowest.square > 0 ? near : this.latest.get(`${mesh}`);
    const solution = await coolTo(
      temperature,
      from,
      equation,
      { ...this.settings, mesh },
      this.control.pause,
    );
    this.latest.set(`${mesh}`, solution);
    return { ...solution, mesh, iterations: solution.iterations + (near?.iterations ?? 0) };
  }

  /** Compares a given mesh with one of about twice the spacing, or else of half. */
  async withError(own: OnMesh): Promise<Compared> {
    const coarser = vec3((i) => this.least[i] * Math.max(Math.floor(own.mesh[i] / this.least[i] / 2), 1));
    const isCoarser = coarser.every((count, i) => (count > 1 ? count < own.mesh[i] : i >= this.dimensions));
    const other = await this.solve(own.temperature, isCoarser ? coarser : this.doubled(own.mesh), own);
    return this.compared({ ...own, iterations: other.iterations }, other);
  }

  /** Doubles the mesh until the frequencies stand still, or the next one would be too large. */
  async converge(temperature: number, tolerance: number): Promise<Compared> {
    let coarse = await this.solve(temperature, this.withAtLeast(FIRST));
    for (;;) {
      const fine = this.compared(await this.solve(temperature, this.doubled(coarse.mesh), coarse), coarse);
      if (fine.meshError <= tolerance || !this.isAffordable(this.doubled(fine.mesh))) {
        if (isSoft(fine)) return fine;
        // The lowest mode of a fine mesh is just the sound wave nearest to Γ.
        const { lowest, lowestError } = this.compared(fine, coarse, this.doubled(this.least));
        return { ...fine, lowest, lowestError };
      }
      coarse = fine;
    }
  }

  /** The error falls no slower than the spacing, as it does at the onset of an instability. */
  private compared(own: OnMesh, other: OnMesh, mesh = own.mesh): Compared {
    const ratios = own.mesh.slice(0, this.dimensions).map((count, i) => count / other.mesh[i]);
    const factor = Math.max(...ratios.map((ratio) => 1 / Math.abs(ratio - 1)));
    const equation = this.equationOn(mesh);
    const [found, changed] = [own, other].map(({ field }) => equation.spectrum(field));
    let [meshError, lowestError] = [0, 0];
    found.systems.forEach(({ values }, point) =>
      values.forEach((square, mode) => {
        const frequency = frequencyOf(square);
        const error = factor * Math.abs(frequencyOf(changed.systems[point].values[mode]) - frequency);
        meshError = Math.max(meshError, error / Math.max(frequency, FLOOR));
        if (square === found.lowest.square) lowestError = error;
      }),
    );
    return { ...own, lowest: found.lowest, other: other.field, factor, lowestError, meshError };
  }

  private get dimensions(): number {
    return this.supercell.model.dimensions;
  }

  private doubled(mesh: Vec3): Vec3 {
    return vec3((axis) => (axis < this.dimensions ? 2 * mesh[axis] : 1));
  }

  private withAtLeast(count: number): Vec3 {
    let mesh = this.least;
    while (Math.max(...mesh) < count) mesh = this.doubled(mesh);
    return mesh;
  }

  private isAffordable(mesh: Vec3): boolean {
    const points = meshSize(mesh) / Math.max(this.reductionOf(mesh).length, 2);
    return meshSize(mesh) <= MOST.points && points * this.supercell.size ** 2 <= MOST.elements;
  }

  private reductionOf(mesh: Vec3): readonly SiteOperation[] {
    const probe = this.withAtLeast(PROBE);
    if (meshSize(mesh) <= meshSize(probe)) return [];
    this.reduction ??= this.equationOn(probe).reducingOperations();
    return this.reduction.filter(({ rotation }) =>
      rotation.every((row, i) => row.every((count, j) => (count * mesh[j]) % mesh[i] === 0)),
    );
  }

  private equationOn(mesh: Vec3): Equation {
    const known = this.equations.get(`${mesh}`);
    if (known) return known;
    const reduction = this.reductionOf(mesh);
    const isReduced = reduction.length > 2;
    const equation = new Equation(
      this.supercell,
      this.quartic,
      isReduced ? reduction : this.operations,
      { ...this.settings, mesh, isReduced },
      { backend: this.control.backend },
    );
    this.equations.set(`${mesh}`, equation);
    return equation;
  }
}
