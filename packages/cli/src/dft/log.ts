// Convergence as it goes, on standard error.
import type { DftIteration, ScanOptions } from '@hall/cdft';
import type { OutputFlags } from '../output/deliver.js';

const WIDTHS = [9, 18, 12, 19, 9];

const write = (cells: readonly string[]) =>
  process.stderr.write(
    `${cells
      .map((cell, i) => cell.padStart(WIDTHS[i]))
      .join('')
      .trimEnd()}\n`,
  );

/** A line for each iteration. */
export function iterationLog({ quiet }: OutputFlags): (iteration: DftIteration) => void {
  return ({ iteration, energy, accuracy, momentError, innerSteps }) => {
    if (quiet) return;
    const held = [momentError?.toExponential(1) ?? '', innerSteps?.toString() ?? ''];
    const titles = ['moment error (μB)', 'λ steps'].map((title, i) => held[i] && title);
    if (iteration === 1) write(['iteration', 'energy (eV)', 'error (eV)', ...titles]);
    write([String(iteration), energy.toFixed(8), accuracy.toExponential(1), ...held]);
  };
}

/** In ms. */
const SLOW_POINT = 15_000;

/** A line for each point of a scan, and more for a point that takes long. */
export function scanLog({ quiet }: OutputFlags): Required<Pick<ScanOptions, 'onIteration' | 'onProgress'>> {
  let [last, shown, points] = [undefined as DftIteration | undefined, performance.now(), 0];
  const show = (point: number) => {
    if (!last || quiet) return;
    const { iteration, energy, accuracy } = last;
    process.stderr.write(
      `run ${point} of ${points}: iteration ${iteration}, ${energy.toFixed(8)} eV, error ${accuracy.toExponential(1)} eV\n`,
    );
    shown = performance.now();
  };
  return {
    onIteration(iteration, point) {
      last = iteration;
      if (performance.now() - shown > SLOW_POINT) show(point + 1);
    },
    onProgress({ done, total }) {
      if (!points && done > 0 && !quiet)
        process.stderr.write(`${done} of ${total} runs are finished already\n`);
      points = total;
      show(done);
    },
  };
}
