import { wasmBackend } from '@hall/linalg';
import { loadBackend } from '@hall/linalg/node';
import { localRunner } from '@hall/zone';

/** One for each back end and width of the vectors. */
export const runners = [
  wasmBackend,
  loadBackend('native'),
  ...[2, 4, 8].map((maxLanes) => loadBackend('native', { lapack: false, maxLanes })),
].map((backend) => localRunner({ backend }));
