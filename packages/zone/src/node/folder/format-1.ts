// Opens folders of hall/sums/1, whose sums lack the errors that the points predict.
import { keyOf, RunFolder } from '@hall/runs/node';
import { MeshSymmetry } from '../../estimate.js';
import { halved, meshRound } from '../../fixed-mesh.js';
import { GROUPS } from '../../integrand.js';
import type { MeshSums, SumPlan } from '../../store.js';
import { StoredSum, type SumSetting } from './stored-sum.js';

export const FORMAT_1 = 'hall/sums/1';

class Format1Sum extends StoredSum {
  /** The stored meshes, with the predictions of one of twice the spacing, which misses at least as much and costs little. */
  readonly meshSums: MeshSums = async (job, meshes, sumRound) => {
    const sums = [];
    for (const mesh of meshes) sums.push(await sumRound(mesh, meshRound(mesh, job.cost, false)));
    const coarser = new MeshSymmetry(job.layout, meshes[0].operations, halved(meshes[0].mesh));
    const [predicting, start] = [new Float64Array(job.layout.sums), GROUPS * job.layout.components];
    await job.session.add(predicting, meshRound(coarser, job.cost), () => {});
    sums[0].set(predicting.subarray(start), start);
    return sums;
  };
}

export class Format1 {
  /** A stored step that differs may be the same one before a correction, so it stays and the new one goes beside it. */
  readonly rivals: string[] = [];

  constructor(private readonly folder: RunFolder) {}

  /** The same fixed mesh, if it is stored. Refinement would have gone another way, and starts again. */
  sumOf(inputs: unknown, { predictsErrors, ...plan }: SumPlan, setting: SumSetting): StoredSum | undefined {
    if (!predictsErrors || plan.tolerance !== undefined) return undefined;
    const key = keyOf([inputs, plan]);
    const name = this.folder.names().find((own) => own.endsWith(`-${key}`));
    return name === undefined ? undefined : new Format1Sum(this.folder, name, setting);
  }
}
