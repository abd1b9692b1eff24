// States from another run than the gauge have other phases, and their sums are not localised at all.
// ⟨w| exp(2πi (x − τ)/N) |w⟩ = (1/N_k) Σ_k ⟨ψ_{k+b}| exp(2πi (x − τ)/N) |ψ_k⟩ is then near 0 instead of 1.
import { InputError, toReduced, vec3, type Vec3 } from '@hall/core';
import type { ComplexMatrix } from '@hall/linalg';
import type { Checkpoint } from '../checkpoint/chk.js';

const LEAST_LOCALITY = 0.3;

export class LocalityTest {
  /** The one with the most k-points. */
  private readonly axis: number;
  private readonly sums: Float64Array;

  constructor(private readonly checkpoint: Checkpoint) {
    const { counts } = checkpoint.mesh;
    this.axis = counts.indexOf(Math.max(...counts));
    this.sums = new Float64Array(checkpoint.size);
  }

  /** `states` holds ψ_nk at the `places`, for each k-point. */
  add(states: readonly ComplexMatrix[], places: readonly Vec3[]): void {
    const { axis, sums } = this;
    const { mesh, centres, lattice } = this.checkpoint;
    const pointIn = new Map(mesh.steps.map((steps, point) => [mesh.slotOf(steps), point]));
    centres.forEach((centre, n) => {
      const origin = toReduced(centre, lattice)[axis];
      const angles = Float64Array.from(
        places,
        (place) => (2 * Math.PI * (place[axis] - origin)) / mesh.counts[axis],
      );
      const [cos, sin] = [angles.map(Math.cos), angles.map(Math.sin)];
      mesh.steps.forEach((steps, point) => {
        const ket = states[point].data;
        const bra = states[pointIn.get(mesh.slotOf(vec3((i) => steps[i] + +(i === axis))))!].data;
        let sum = 0;
        for (let x = 0, at = 2 * n * places.length; x < places.length; x++, at += 2) {
          const re = bra[at] * ket[at] + bra[at + 1] * ket[at + 1];
          const im = bra[at] * ket[at + 1] - bra[at + 1] * ket[at];
          sum += cos[x] * re - sin[x] * im;
        }
        sums[n] += sum / states.length;
      });
    });
  }

  check(file: string): void {
    const stray = this.sums.findIndex((sum) => sum < LEAST_LOCALITY);
    if (stray < 0 || this.checkpoint.points === 1) return;
    throw new InputError(
      `with the gauge of ${this.checkpoint.file}, these states do not localise function ${stray + 1} at its centre`,
      'Take the UNK files and the .mmn file from one run of pw2wannier90, and use a k-mesh wider than the functions.',
      { file },
    );
  }
}
