// What a result says of how far it can be trusted.
import type { Mat3, Note } from '@hall/core';
import { info, largestSize, warning } from '@hall/core/internal';
import { gapNotes } from './coupling.js';
import type { PhononHall } from './types.js';

/** An error or a change with η beyond this share of κ is worth a warning. */
const DOUBTFUL = 0.1;

const sizeOf = (tensor: Mat3) => largestSize(tensor.flat());
const percent = (share: number) => `${Number((100 * share).toPrecision(2))}%`;

function listed(temperatures: readonly number[]): string {
  const [lowest, highest] = [Math.min(...temperatures), Math.max(...temperatures)];
  return temperatures.length > 4
    ? `${temperatures.length} temperatures from ${lowest} to ${highest} K`
    : `${temperatures.join(', ')} K`;
}

export function* trustNotes(result: Omit<PhononHall, 'notes'>): Generator<Note> {
  const { temperature, kappa, etaDependence, convergence, settings } = result;
  yield* gapNotes(settings.gap);
  if (!convergence && settings.mesh.every((points) => points <= 2))
    yield warning(
      'fixed-mesh',
      'This mesh has only points of high symmetry, which say nothing of κ. Leave out --mesh.',
    );
  const [sizes, errors] = [kappa.value.map(sizeOf), kappa.error.map(sizeOf)];
  const size = Math.max(...sizes);
  if (size === 0) return;
  const changes = kappa.value.map((own, t) =>
    Math.max(
      ...etaDependence.flatMap((other) =>
        other.kappa.value[t].flat().map((x, at) => Math.abs(x - own.flat()[at])),
      ),
    ),
  );
  const [error, change] = [errors, changes].map((each) => Math.max(...each) / size);
  const scale = sizes.length > 1 ? ' of its largest value' : '';
  if (convergence?.met === false) {
    yield warning(
      'tolerance-not-met',
      `The tolerance ${convergence.tolerance} was not met within ${convergence.maxPoints} q-points, and the true error may exceed the bars. Raise --max-points or --eta.`,
    );
  } else if (!convergence) {
    const message = `On this fixed mesh the error of κ is about ${percent(error)}${scale}, and it can drift by more towards finer ones. Leave out --mesh to converge it.`;
    yield (error > DOUBTFUL ? warning : info)('fixed-mesh', message);
  }
  if (settings.eta.value > 0) {
    const message = `On these points, κ changes by ${percent(change)}${scale} when η is a third or three times as large.`;
    yield (change > DOUBTFUL ? warning : info)('depends-on-eta', message);
  }
  const small = temperature.value.filter((_, t) => Math.max(errors[t], changes[t]) > DOUBTFUL * sizes[t]);
  if (small.length > 0 && Math.max(error, change) <= DOUBTFUL) {
    yield warning(
      'small-values-uncertain',
      `At ${listed(small)}, κ is small, and uncertain by more than ${percent(DOUBTFUL)} through the mesh or η. Run those temperatures by themselves.`,
    );
  }
}
