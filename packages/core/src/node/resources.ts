// The cores and the memory that are this process's to use, within a container, a Slurm job or a set of ranks.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { freeAddresses } from './address-space.js';
import { cgroupLimits, type CgroupLimits } from './cgroups.js';
import { ranksOnNode } from './launcher.js';
import { type Environment, withOwnLimits } from './slurm.js';

export interface Machine {
  readonly env: Environment;
  readonly cores: number;
  /** The cores that the process is bound to. */
  readonly boundCores: number;
  readonly bytes: number;
  readonly cgroup: CgroupLimits;
}

const thisMachine = (): Machine => ({
  env: withOwnLimits(process.env),
  cores: cpus().length || availableParallelism(),
  boundCores: availableParallelism(),
  bytes: Math.min(totalmem(), process.constrainedMemory() || Infinity),
  cgroup: cgroupLimits(),
});

/** Slurm writes 0 for no limit. */
const limit = (text: string | undefined) => (Number(text) > 0 ? Number(text) : Infinity);

export function coresOf({ env, cores, boundCores, cgroup }: Machine): number {
  const share = Math.min(cores, cgroup.cores, limit(env.SLURM_CPUS_ON_NODE)) / ranksOnNode(env);
  return Math.max(1, Math.floor(Math.min(share, boundCores, limit(env.SLURM_CPUS_PER_TASK))));
}

export function memoryOf({ env, bytes, cgroup }: Machine): number {
  const given = [
    limit(env.SLURM_MEM_PER_NODE),
    limit(env.SLURM_MEM_PER_CPU) * limit(env.SLURM_CPUS_ON_NODE),
  ].filter(Number.isFinite);
  // A job has only one of the two. The other is inherited, and a limit that is enforced shows in the control group.
  const mebibytes = given.length > 0 ? Math.max(...given) : Infinity;
  return Math.floor(Math.min(bytes, cgroup.bytes, mebibytes * 2 ** 20) / ranksOnNode(env));
}

/** The cores that this process may use: its share of the machine, container or job. */
export const availableCores = (): number => coresOf(thisMachine());

/** The bytes that this process may use: its share of the machine, container or job, within `ulimit -v`. */
export const availableMemory = (): number =>
  Math.min(memoryOf(thisMachine()), process.memoryUsage.rss() + freeAddresses());
