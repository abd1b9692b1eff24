// Slurm hands the whole environment of a shell to the jobs and steps that it starts, and overwrites only some of its
// own variables. This tells those that describe this process from those that were inherited.
import { spawnSync } from 'node:child_process';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { processStatus, procFile } from './proc.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The process that Slurm started: this one or an ancestor. */
export interface SlurmTask {
  /** A `script` of sbatch, an interactive `shell`, or one of the tasks of a `step` that all run the same command. */
  readonly kind: 'script' | 'shell' | 'step';
  /** Its variables when it started. */
  readonly env: Environment;
}

/** Undefined outside Slurm. */
export function slurmTask(env: Environment): SlurmTask | undefined {
  const pid = Number(env.SLURM_TASK_PID);
  if (!(pid > 0)) return undefined;
  const status = processStatus(pid);
  // Some sites hide the daemon from users, but those also name the step in its control group.
  const names = `${procFile(status?.parent ?? 0, 'cmdline')}\n${procFile('self', 'cgroup')}`;
  const isScript = /^slurmstepd: \[\d+\.batch|\/step_batch\b/.test(names);
  // srun --pty gives its first task a terminal. SLURM_PTY_PORT alone may be inherited.
  const isShell =
    pid !== process.pid && env.SLURM_PTY_PORT !== undefined && (status ?? processStatus('self'))?.hasTerminal;
  const entries = procFile(pid, 'environ')
    .split('\0')
    .map((entry) => entry.split(/=(.*)/s, 2));
  return { kind: isScript ? 'script' : isShell ? 'shell' : 'step', env: Object.fromEntries(entries) };
}

const LIMITS = ['SLURM_MEM_PER_NODE', 'SLURM_MEM_PER_CPU', 'SLURM_CPUS_PER_TASK'];

/** In ms. */
const CONTROLLER_PATIENCE = 10_000;

/** Empty if the controller does not answer. It is asked once, and threads inherit the answer. */
function jobRecord(id: string): string {
  const key = `hall: Slurm job ${id}`;
  if (getEnvironmentData(key) === undefined) {
    const query = ['--oneliner', 'show', 'job', id];
    const { stdout } = spawnSync('scontrol', query, { encoding: 'utf8', timeout: CONTROLLER_PATIENCE });
    setEnvironmentData(key, stdout ?? '');
  }
  return getEnvironmentData(key) as string;
}

/** The variables of `LIMITS` that a record of scontrol stands for, or undefined if it is none. */
function limitsInRecord(record: string): Environment | undefined {
  const [, per, amount, unit] = / MinMemory(Node|CPU)=([\d.]+)([MGT]?)/.exec(record) ?? [];
  if (per === undefined) return undefined;
  const cores = / CPUs\/Task=(\d+)/.exec(record)?.[1];
  return {
    ...Object.fromEntries(LIMITS.map((name) => [name, undefined])),
    [`SLURM_MEM_PER_${per.toUpperCase()}`]: String(Number(amount) * 1024 ** 'MGT'.indexOf(unit)),
    // A job that asks for none is listed with 1, and its script may use all of its cores on the node.
    SLURM_CPUS_PER_TASK: cores === '1' ? undefined : cores,
  };
}

/** With the limits of the job itself. srun takes these variables as its request, so in a step they are right. */
export function withOwnLimits(env: Environment): Environment {
  const { SLURM_JOB_ID: id } = env;
  if (!id || !LIMITS.some((name) => env[name]) || slurmTask(env)?.kind !== 'script') return env;
  return { ...env, ...limitsInRecord(jobRecord(id)) };
}
