// What a result says of how far it can be trusted.
import { info, mat3, type Mat3, type Note, warning } from '@hall/core';
import { largestSize } from '@hall/core/math';
import type { PhononModel } from '../model.js';
import { gapNotes } from './coupling.js';
import { SWEEP_FLOOR } from './roughness.js';
import type { PhononHall } from './types.js';

/** A change with η beyond this share of κ is worth a warning. */
const DOUBTFUL = 0.1;

const sizeOf = (tensor: Mat3) => largestSize(tensor.flat());

export function* trustNotes(
  result: Omit<PhononHall, 'notes'>,
  models: readonly PhononModel[],
): Generator<Note> {
  const { temperature, kappa, etaDependence, convergence, settings } = result;
  yield* gapNotes(settings.gap);
  const causes = new Set(models.flatMap(({ variants = [] }) => variants.map(({ cause }) => cause)));
  if (causes.size > 0) yield info('model-error', `The model error covers ${[...causes].join(', and ')}.`);
  if (convergence?.met === false) {
    yield warning(
      'tolerance-not-met',
      `The tolerance ${convergence.tolerance} was not met within ${convergence.maxPoints} q-points, so the error bars are wider than that. Raise \`maxPoints\` or \`eta\`.`,
    );
  }
  const sizes = kappa.value.map(sizeOf);
  const floor = SWEEP_FLOOR * Math.max(...sizes);
  if (floor === 0 || settings.eta.value === 0) return;
  // A smaller η makes the integrand sharper, so only a change beyond its own error bar counts.
  const changes = kappa.value.map((own, t) => {
    const beyond = etaDependence.flatMap(({ kappa: { value, error } }) =>
      mat3((a, b) => Math.abs(value[t][a][b] - own[a][b]) - error[t][a][b]).flat(),
    );
    return Math.max(...beyond) / Math.max(sizes[t], floor);
  });
  const change = Math.max(...changes);
  const where = sizes.length > 1 ? ` at ${temperature.value[changes.indexOf(change)]} K` : '';
  const size =
    change > 0
      ? `${Number((100 * change).toPrecision(2))}%${where}, beyond the error of the mesh`
      : 'less than the error of the mesh';
  const message = `When η is a third or three times as large, κ changes by ${size}.`;
  yield (change > DOUBTFUL ? warning : info)('depends-on-eta', message);
}
