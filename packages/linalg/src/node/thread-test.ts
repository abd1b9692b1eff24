// Calls LAPACK on many threads at once. A library that is unsafe for them is right alone, and wrong only then.
import { uniformNumbers } from '@hall/core/math';
import type { Block, DenseRoutines, Workspace } from '../workspace.js';
import type { Call, Lapack } from './lapack.js';
import { type NativeLibrary, NativeWorkspace } from './native-workspace.js';

const ORDER = 67;

/** A busy machine may run the threads in turn, so rounds are repeated until enough of them have overlapped. */
const ROUNDS = { overlapping: 2, most: 12 };

/**
 * `hall_together` starts a thread for each row of `calls`, which holds a routine's address and its 15 arguments.
 * It returns whether two calls ran at once. Workers would take a hundred times as long to start.
 */
export const TOGETHER_SOURCE = `
#include <pthread.h>
#include <sched.h>
typedef void routine(${Array(15).fill('word').join(', ')});
typedef struct { _Atomic int go, running, overlapped; } meeting;
typedef struct { meeting *all; word *call; } member;
static void *attend(void *data) {
  member *m = data;
  while (!m->all->go) sched_yield();
  if (m->all->running++) m->all->overlapped = 1;
  ((routine *)m->call[0])(${Array.from({ length: 15 }, (_, i) => `m->call[${i + 1}]`).join(', ')});
  m->all->running--;
  return 0;
}
word hall_together(word *calls, word count) {
  meeting all = {0};
  member members[count];
  pthread_t threads[count];
  word started = 1;
  for (word i = 0; i < count; i++) members[i] = (member){&all, calls + 16 * i};
  while (started < count && !pthread_create(threads + started, 0, attend, members + started)) started++;
  all.go = 1;
  attend(members);
  for (word i = started; i < count; i++) attend(members + i);
  for (word i = 1; i < started; i++) pthread_join(threads[i], 0);
  return all.overlapped;
}
`;

type Trial = (workspace: Workspace, routines: DenseRoutines, matrix: Block) => { result: Block; run(): void };

/** Scaling the matrix scales a result by that `power`. */
const TRIALS: readonly { readonly power: number; readonly prepare: Trial }[] = [
  {
    power: 1,
    prepare(workspace, routines, matrix) {
      const [result, vectors] = [workspace.allocate(ORDER), workspace.allocate(2 * ORDER ** 2)];
      const solve = routines.eigensolver(ORDER);
      return { result, run: () => solve(matrix, result, vectors) };
    },
  },
  {
    power: 2,
    prepare(workspace, routines, matrix) {
      const result = workspace.allocate(2 * ORDER ** 2);
      const [a, c] = [matrix, result].map(({ address }) => ({ address, leading: ORDER }));
      return {
        result,
        run: () => routines.multiply({ rows: ORDER, columns: ORDER, depth: ORDER, a, b: a, c }),
      };
    },
  },
];

/** Whether each of `threads` gets what one gets alone. Their matrices differ, so that shared scratch space shows. */
export function isSafeOnThreads(library: NativeLibrary, lapack: Lapack, threads: number): boolean {
  const uniform = uniformNumbers(1);
  const elements = new Float64Array(2 * ORDER ** 2).map(() => uniform() - 0.5);
  const calls: bigint[] = [];
  const postpone: Call = (routine, parameters) =>
    void calls.push(lapack.addressOf(routine), ...parameters.map(BigInt));
  return TRIALS.every(({ power, prepare }) => {
    function trial(scale: number, call?: Call) {
      const workspace = new NativeWorkspace(library);
      const matrix = workspace.allocate(2 * ORDER * (ORDER + 2));
      matrix.reals.set(elements.map((x) => scale * x));
      return { workspace, ...prepare(workspace, lapack.bind(workspace, call), matrix) };
    }
    const alone = trial(1);
    alone.run();
    const expected = alone.result.reals;
    const team = Array.from({ length: threads }, (_, thread) => trial(thread + 1, postpone));
    const agrees = ({ reals }: Block, factor: number) =>
      reals.every((x, i) => Math.abs(x / factor - expected[i]) < 1e-9);
    for (let round = 0, overlapped = 0; round < ROUNDS.most && overlapped < ROUNDS.overlapping; round++) {
      for (const { run } of team) run();
      overlapped += library.together(BigInt64Array.from(calls.splice(0)), threads);
      if (!team.every(({ result }, thread) => agrees(result, (thread + 1) ** power))) return false;
    }
    return true;
  });
}
