// The bands of one k-point as degenerate groups, with their velocities in eV per step of the mesh.
import type { MeshCell } from '@hall/zone';
import type { BandStates } from '../band-states.js';
import type { Cone } from './cone.js';

export class LocalBands {
  /** The first band of each group, and the end of the last. */
  readonly starts: Int32Array;
  readonly energies: Float64Array;
  /** [group][step]: the mean over the group, where its columns were computed. */
  readonly slopes: Float64Array;
  private readonly steps = new Float64Array(9);
  private lane = 0;

  constructor(private readonly states: BandStates) {
    const { order } = states.batch;
    this.starts = new Int32Array(order + 2);
    this.energies = new Float64Array(order + 1);
    this.slopes = new Float64Array(3 * order);
  }

  setCell({ steps }: MeshCell): void {
    this.steps.set(steps.flat());
  }

  /** Reads the groups of the lowest `bands`, and the one above them. Returns the number of the former. */
  read(lane: number, bands: number): number {
    const { order, lanes } = this.states.batch;
    const { starts, energies } = this;
    const all = this.states.energies.reals;
    this.lane = lane;
    let groups = 0;
    for (let n = 0; ; groups++) {
      starts[groups] = n;
      const energy = (energies[groups] = n < order ? all[n * lanes + lane] : Infinity);
      while (n < order && all[n * lanes + lane] === energy) n++;
      starts[groups + 1] = n;
      if (starts[groups] >= bands) return groups;
    }
  }

  /** The end of a group's columns among those in the eigenbasis. */
  private endColumn(group: number): number {
    const { stride, rotatedColumns } = this.states;
    return Math.min((this.starts[group + 1] + stride - 1) >> (stride - 1), rotatedColumns);
  }

  /** Fills in a group's slopes, and returns their norm: the change of its energy in one step. */
  measureSwing(group: number): number {
    const { states, steps, slopes } = this;
    const { order, lanes } = states.batch;
    const [v, axis] = [states.velocities.reals, 2 * lanes * order * order];
    const [first, end] = [this.starts[group] >> (states.stride - 1), this.endColumn(group)];
    // prettier-ignore
    let x = 0, y = 0, z = 0, squares = 0;
    for (let column = first; column < end; column++) {
      const at = 2 * lanes * column * (order + states.stride) + this.lane;
      x += v[at];
      y += v[at + axis];
      z += v[at + 2 * axis];
    }
    const mean = 1 / (end - first);
    for (let i = 0; i < 3; i++) {
      const slope = mean * (steps[3 * i] * x + steps[3 * i + 1] * y + steps[3 * i + 2] * z);
      slopes[3 * group + i] = slope;
      squares += slope * slope;
    }
    return Math.sqrt(squares);
  }

  /** Describes a group and the next to `cone`, once the swings of both are measured. */
  describeGap(group: number, { u, b, g }: Cone): void {
    const { states, steps, slopes, starts } = this;
    const { order, lanes } = states.batch;
    const [v, axis] = [states.velocities.reals, 2 * lanes * order * order];
    const [first, end] = [starts[group] >> (states.stride - 1), this.endColumn(group)];
    // prettier-ignore
    let xx = 0, yy = 0, zz = 0, yz = 0, zx = 0, xy = 0;
    for (let column = first; column < end; column++) {
      // The real and imaginary parts of each row follow one another.
      const last = 2 * lanes * (column * order + starts[group + 2]);
      for (let at = 2 * lanes * (column * order + starts[group + 1]) + this.lane; at < last; at += lanes) {
        // prettier-ignore
        const vx = v[at], vy = v[at + axis], vz = v[at + 2 * axis];
        const x = steps[0] * vx + steps[1] * vy + steps[2] * vz;
        const y = steps[3] * vx + steps[4] * vy + steps[5] * vz;
        const z = steps[6] * vx + steps[7] * vy + steps[8] * vz;
        xx += x * x;
        yy += y * y;
        zz += z * z;
        yz += y * z;
        zx += z * x;
        xy += x * y;
      }
    }
    for (let i = 0, at = 3 * group; i < 3; i++, at++) {
      u[i] = (slopes[at + 3] - slopes[at]) / 2;
      b[i] = (slopes[at + 3] + slopes[at]) / 2;
    }
    const mean = 1 / (end - first);
    g[0] = mean * xx + u[0] * u[0];
    g[1] = mean * yy + u[1] * u[1];
    g[2] = mean * zz + u[2] * u[2];
    g[3] = mean * yz + u[1] * u[2];
    g[4] = mean * zx + u[2] * u[0];
    g[5] = mean * xy + u[0] * u[1];
  }
}
