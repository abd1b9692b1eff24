import type { PlaneWaveStates } from '@hall/core';
import type { DftOrbitals } from '../states/types.js';

const KEPT_BYTES = 2 ** 29;

/** Keeps the orbitals that were read last, since each serves many points of the mesh and their neighbours. */
export function remembered(read: DftOrbitals['read']): DftOrbitals['read'] {
  const kept = new Map<string, PlaneWaveStates>();
  let bytes = 0;
  return async (spin, point) => {
    const key = `${spin} ${point}`;
    const states = kept.get(key) ?? (await read(spin, point));
    if (!kept.delete(key)) bytes += states.coefficients.byteLength;
    kept.set(key, states);
    for (const [oldest, { coefficients }] of kept) {
      if (bytes <= KEPT_BYTES) break;
      kept.delete(oldest);
      bytes -= coefficients.byteLength;
    }
    return states;
  };
}
