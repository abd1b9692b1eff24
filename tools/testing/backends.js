import { wasmBackend } from '@hall/linalg';
import { loadBackend } from '@hall/linalg/node';

const widest = loadBackend('native', { lapack: false });

/** Every back end; where the machine lacks one, its entry says why. */
export const backends = [
  { label: 'wasm', backend: wasmBackend },
  ...[2, 4, 8].map((lanes) => ({
    label: `native, ${lanes} lanes`,
    backend: loadBackend('native', { lapack: false, maxLanes: lanes }),
    missing:
      widest.info.fallbackReason ?? (widest.info.lanes < lanes ? 'this CPU has narrower vectors' : undefined),
  })),
  {
    label: 'LAPACK',
    backend: loadBackend('native'),
    missing: loadBackend('native').info.lapack ? undefined : 'no system LAPACK',
  },
];
