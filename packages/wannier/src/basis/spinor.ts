import type { AtomicOrbital, Vec3 } from '@hall/core';
import { tidy } from '@hall/core/math';
import type { ComplexPair } from '@hall/linalg';

export type SpinState = NonNullable<AtomicOrbital['spin']>;

export const Z_AXIS: Vec3 = [0, 0, 1];
export const SPIN_UP: SpinState = { up: true, axis: Z_AXIS };
export const SPIN_DOWN: SpinState = { up: false, axis: Z_AXIS };

export const isAlongZ = ({ axis }: SpinState): boolean => axis[2] > 1 - 1e-12;

/**
 * Up along (θ, φ) is (cos θ/2, e^{iφ} sin θ/2) and down is (−sin θ/2, e^{iφ} cos θ/2), the phases of
 * Quantum ESPRESSO's interface. The first component is real. Along −z the two states of +z swap.
 */
export function spinor({ up, axis: [x, y, z] }: SpinState): readonly [number, ComplexPair] {
  const across = Math.hypot(x, y);
  if (across < 1e-8) return up === z > 0 ? [1, [0, 0]] : [0, [1, 0]];
  const cosine = Math.sqrt((1 + z) / 2);
  const sine = Math.sqrt((1 - z) / 2);
  const lower = (up ? sine : cosine) / across;
  return [up ? cosine : -sine, [lower * x, lower * y]];
}

/** ⟨a|b⟩ and the three Cartesian ⟨a|σ|b⟩. */
export function spinElements(
  a: SpinState,
  b: SpinState,
): { overlap: ComplexPair; pauli: readonly ComplexPair[] } {
  const [upperA, [reA, imA]] = spinor(a);
  const [upperB, [reB, imB]] = spinor(b);
  const upUp = upperA * upperB;
  const upDown = [upperA * reB, upperA * imB];
  const downUp = [reA * upperB, -imA * upperB];
  const downDown = [reA * reB + imA * imB, reA * imB - imA * reB];
  const pair = (re: number, im: number): ComplexPair => [tidy(re), tidy(im)];
  return {
    overlap: pair(upUp + downDown[0], downDown[1]),
    pauli: [
      pair(upDown[0] + downUp[0], upDown[1] + downUp[1]),
      pair(upDown[1] - downUp[1], downUp[0] - upDown[0]),
      pair(upUp - downDown[0], -downDown[1]),
    ],
  };
}
