// What a reader of a result must know about how it was made.
import type { BlochModel, Note } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { Request } from './request.js';
import { isolatedAxes } from './sheet.js';

const info = (code: string, message: string): Note => ({ code, level: 'info', message });
const warning = (code: string, message: string): Note => ({ code, level: 'warning', message });

function* ownNotes(model: BlochModel, request: Request, backend: BackendInfo): Generator<Note> {
  if (!request.position) {
    yield info(
      'no-anomalous-position',
      'The anomalous position is left out: r holds only the centres of the orbitals.',
    );
  }
  if (model.spinDegeneracy === 2) {
    yield info(
      'spin-degeneracy',
      'The model has no spin: every band counts twice, and there is no spin current.',
    );
  }
  if (model.orbital?.source === 'on-site' && request.responses.includes('orbital')) {
    yield info(
      'on-site-orbital-moment',
      'L is that of ideal atomic orbitals, an approximation that depends on the basis.',
    );
  }
  if (request.normalAxis === undefined && request.mesh.includes(1)) {
    const isolated = isolatedAxes(model);
    if (request.mesh.some((n, axis) => n === 1 && !isolated.includes(axis))) {
      yield warning(
        'unsampled-axis',
        'The mesh has one point along an axis with hopping. The error estimate cannot cover that.',
      );
    }
  }
  if (backend.fallbackReason) {
    yield info('wasm-fallback', `The slower WebAssembly kernels ran, because ${backend.fallbackReason}.`);
  }
}

/** The model's notes that concern `wanted`, then those of the calculation that they do not already cover. */
export function collectNotes(
  model: BlochModel,
  request: Request,
  backend: BackendInfo,
  wanted?: readonly string[],
): Note[] {
  const inherited = model.notes.filter(
    ({ concerns }) => !concerns || !wanted || concerns.some((name) => wanted.includes(name)),
  );
  const own = [...ownNotes(model, request, backend)];
  return [...inherited, ...own.filter(({ code }) => !inherited.some((note) => note.code === code))];
}
