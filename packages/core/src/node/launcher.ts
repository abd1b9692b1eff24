// What mpirun and srun tell the processes that they start. hall makes no MPI call.
import type { RunRole } from './role.js';
import { type Environment, slurmTask } from './slurm.js';

/**
 * The variables for the rank, the number of ranks, and those on this node: of Open MPI, and of MPICH and Intel MPI.
 * They come before Slurm's, which ranks inherit from the daemons that mpirun starts through srun.
 */
const MPI_VARIABLES = [
  ['OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE', 'OMPI_COMM_WORLD_LOCAL_SIZE'],
  ['PMI_RANK', 'PMI_SIZE', 'MPI_LOCALNRANKS'],
];

/** Of a list such as 4(x2),3. */
function tasksOnSlurmNode({ SLURM_STEP_TASKS_PER_NODE: list = '', SLURM_NODEID: node }: Environment): number {
  const counts = [...list.matchAll(/(\d+)(?:\(x(\d+)\))?/g)].flatMap(([, tasks, nodes = 1]) =>
    Array<number>(Number(nodes)).fill(Number(tasks)),
  );
  return counts[Number(node)] ?? 1;
}

function launch(env: Environment): { index: number; count: number; onNode: number } | undefined {
  const task = slurmTask(env);
  // A script or a shell is no rank, whatever it has inherited. It may start mpirun, which sets variables anew.
  const isStep = !task || task.kind === 'step';
  const isOwn = (names: string[]) => isStep || names.some((name) => env[name] !== task.env[name]);
  const launches = [
    ...MPI_VARIABLES.filter(isOwn).map((names) => names.map((name) => parseInt(env[name] ?? ''))),
    ...(isStep ? [[Number(env.SLURM_PROCID), Number(env.SLURM_STEP_NUM_TASKS)]] : []),
  ];
  const [index, count, onNode] = launches.find(([index, count]) => index >= 0 && index < count) ?? [];
  if (index === undefined) return undefined;
  return { index, count, onNode: Math.min(count, onNode || tasksOnSlurmNode(env)) };
}

export const ranksOnNode = (env: Environment): number => launch(env)?.onNode ?? 1;

/** A rank if mpirun or srun started this process beside others, and else alone. */
export function launchedRole(env: Environment = process.env): RunRole {
  const { index = 0, count = 1 } = launch(env) ?? {};
  return count > 1 ? { kind: 'rank', index, count } : { kind: 'alone' };
}
