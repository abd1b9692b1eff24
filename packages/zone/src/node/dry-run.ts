// A runner that times a few blocks of each sum, and lets their mean stand in for it.
import type { Vec3 } from '@hall/core';
import { meshSize } from '@hall/core/math';
import { availableMemory } from '@hall/core/node';
import type { ThreadOptions } from '@hall/runs/options';
import { sumBlock } from '../block.js';
import { MeshSymmetry } from '../estimate.js';
import { meshRound } from '../fixed-mesh.js';
import { scatter } from '../round.js';
import type { SumSize, ZoneRunner } from '../runner.js';
import { TensorLayout } from '../tensor-layout.js';
import { THREAD_BYTES, threadedRunner } from './threaded-runner.js';

export interface SumForecast {
  /** Absent for a sum that was too large to try, and was given none. */
  readonly mesh?: Vec3;
  /** Those of the mesh after symmetry, and of the coarser one that gives an odd mesh its error. */
  readonly kPoints: number;
  /** The cap, if the sum refines. */
  readonly maxPoints?: number;
  /** With none, the sum was too large to try: its time is estimated, without symmetry, and later sums are unknown. */
  readonly timedPoints: number;
  readonly secondsPerPoint: number;
  /** `shared` includes what the process held before the sum. */
  readonly bytes: { readonly shared: number; readonly perThread: number };
}

/** In ms. The first blocks run code that is not yet optimised, and do not count. */
const TIME = { warming: 150, measured: 500 };

/** In µs: a dearer point is not tried. */
const LONGEST_POINT = 3e7;

/** Refinement starts from so many where points are dear. */
const FEWEST_POINTS = 200;

/** A large point takes this much less than its stated cost where there is a LAPACK. */
const LAPACK_GAIN = 3;

const TOO_LARGE = new Error('the sum is too large to try');

/**
 * The forecast for each sum that `calculate` gives to its runner. Its results are rough, and are thrown away. No sum
 * is refused for its memory.
 */
export async function forecastSums(
  calculate: (runner: ZoneRunner) => Promise<unknown>,
  options: Pick<ThreadOptions, 'backend' | 'memoryLimit'> = {},
): Promise<SumForecast[]> {
  const real = threadedRunner(options);
  const forecasts: SumForecast[] = [];
  let held: number | undefined;
  // The budget is that of the job to come. A trial needs only what this machine has.
  const limit = availableMemory();
  const bytesOf = ({ bytes }: SumSize) => ({
    shared: (held ??= process.memoryUsage.rss()) + bytes.shared,
    perThread: bytes.perThread + THREAD_BYTES,
  });
  function sizeUp(size: SumSize, known?: Pick<SumForecast, 'kPoints' | 'maxPoints'>): void {
    const { bytes, cost, mesh } = size;
    if (bytes.shared + bytes.perThread <= limit && cost <= LONGEST_POINT) return;
    forecasts.push({
      mesh,
      kPoints: mesh ? meshSize(mesh) : FEWEST_POINTS,
      ...known,
      timedPoints: 0,
      secondsPerPoint: cost / 1e6 / (real.backend.info.lapack ? LAPACK_GAIN : 1),
      bytes: bytesOf(size),
    });
    throw TOO_LARGE;
  }
  await calculate({
    ...real,
    memoryLimit: Infinity,
    sizeUp,
    standIn(task, { mesh, operations, maxPoints, cost }, kPoints) {
      sizeUp({ ...task, mesh }, { kPoints, maxPoints });
      const bytes = bytesOf(task);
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
  }).catch((error) => {
    if (error !== TOO_LARGE) throw error;
  });
  return forecasts;
}
