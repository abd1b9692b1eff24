// Convergence as it goes, on standard error.
import type { DftIteration, ScanOptions } from '@hall/cdft';
import type { Progress } from '@hall/core';
import type { StatusLog } from '../output/status-log.js';

const WIDTHS = [9, 18, 12, 19, 9];

/** Where the iteration after `last` stands. */
export const iterationStatus = (last: DftIteration | undefined, { done, total }: Progress): string =>
  `${last ? `error ${last.accuracy.toExponential(1)} eV after iteration ${last.iteration}; ` : ''}${done} of ${total} k-points${last ? ' of the next' : ''}`;

/** A line for each iteration, and the k-points of one that takes long. */
export function iterationLog(log: StatusLog): {
  onIteration(iteration: DftIteration): void;
  onProgress(progress: Progress): void;
} {
  let last: DftIteration | undefined;
  const write = (cells: readonly string[]) =>
    log.line(
      cells
        .map((cell, i) => cell.padStart(WIDTHS[i]))
        .join('')
        .trimEnd(),
    );
  return {
    onIteration(next) {
      const { iteration, energy, accuracy, momentError, innerSteps } = next;
      const held = [momentError?.toExponential(1) ?? '', innerSteps?.toString() ?? ''];
      const titles = ['moment error (μB)', 'λ steps'].map((title, i) => held[i] && title);
      if (!last) write(['iteration', 'energy (eV)', 'error (eV)', ...titles]);
      write([String(iteration), energy.toFixed(8), accuracy.toExponential(1), ...held]);
      last = next;
    },
    onProgress: (progress) => log.status(iterationStatus(last, progress)),
  };
}

/** A line for each point of a scan, and more for a point that takes long. */
export function scanLog(log: StatusLog): Pick<ScanOptions, 'onIteration' | 'onKPoint' | 'onProgress'> {
  let [last, points] = [undefined as DftIteration | undefined, 0];
  return {
    onIteration: (iteration) => void (last = iteration),
    onKPoint: (progress, point) =>
      log.status(`run ${point + 1} of ${points}: ${iterationStatus(last, progress)}`),
    onProgress({ done, total }) {
      if (!points && done > 0) log.line(`${done} of ${total} runs are finished already`);
      if (last)
        log.line(
          `run ${done} of ${total}: iteration ${last.iteration}, ${last.energy.toFixed(8)} eV, error ${last.accuracy.toExponential(1)} eV`,
        );
      [last, points] = [undefined, total];
    },
  };
}
