// A runner that times a few blocks of each sum, and lets their mean stand in for it.
import type { Vec3 } from '@hall/core';
import { sumBlock } from '../block.js';
import { MeshSymmetry } from '../estimate.js';
import { meshRound } from '../fixed-mesh.js';
import { scatter } from '../round.js';
import { threadsThatFit, type ZoneRunner } from '../runner.js';
import { TensorLayout } from '../tensor-layout.js';
import { THREAD_BYTES, threadedRunner, type ThreadOptions } from './threaded-runner.js';

export interface SumForecast {
  readonly mesh: Vec3;
  /** Those of the mesh after symmetry, and of the coarser one that gives an odd mesh its error. */
  readonly kPoints: number;
  /** The cap, if the sum refines. */
  readonly maxPoints?: number;
  readonly timedPoints: number;
  readonly secondsPerPoint: number;
  /** `shared` includes what the process held before the sum. */
  readonly bytes: { readonly shared: number; readonly perThread: number };
}

/** In ms. The first blocks run code that is not yet optimised, and do not count. */
const TIME = { warming: 150, measured: 500 };

/** The forecast for each sum that `calculate` gives to its runner. Its results are rough, and are thrown away. */
export async function forecastSums(
  calculate: (runner: ZoneRunner) => Promise<unknown>,
  options: Pick<ThreadOptions, 'backend' | 'memoryLimit'> = {},
): Promise<SumForecast[]> {
  const real = threadedRunner(options);
  const forecasts: SumForecast[] = [];
  let held: number | undefined;
  await calculate({
    ...real,
    standIn(task, { mesh, operations, maxPoints, cost }, kPoints) {
      held ??= process.memoryUsage.rss();
      threadsThatFit(task, real.memoryLimit);
      const integrand = task.createIntegrand(task.prepare(), real.backend);
      const symmetry = new MeshSymmetry(new TensorLayout(task), operations, mesh);
      const round = meshRound(symmetry, cost);
      const blockAt = scatter(round.count);
      const sums = new Float64Array(symmetry.layout.sums);
      let [position, weight] = [0, 0];
      function sample(milliseconds: number): { points: number; seconds: number } {
        const [start, usage] = [performance.now(), process.cpuUsage()];
        let points = 0;
        while (position < round.count && (points === 0 || performance.now() - start < milliseconds)) {
          const block = sumBlock(integrand, round.block(blockAt(position++)));
          for (let at = 0; at < block.sums.length; at++) sums[at] += block.sums[at];
          weight += block.weight;
          points += block.points;
        }
        // The clock runs on while a busy login node serves others, and the CPU time includes other threads.
        const { user, system } = process.cpuUsage(usage);
        return {
          points,
          seconds: Math.min((performance.now() - start) / 1e3, (user + system) / 1e6 || Infinity),
        };
      }
      const { points, seconds } = [sample(TIME.warming), sample(TIME.measured)].findLast(
        ({ points }) => points > 0,
      )!;
      const bytes = { shared: held + task.bytes.shared, perThread: task.bytes.perThread + THREAD_BYTES };
      forecasts.push({
        mesh,
        kPoints,
        maxPoints,
        timedPoints: points,
        secondsPerPoint: seconds / points,
        bytes,
      });
      return symmetry.estimate(sums.map((sum) => sum / weight));
    },
  });
  return forecasts;
}
