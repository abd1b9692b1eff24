// The system's LAPACK, through its Fortran interface with 32-bit integers.
import { addressLimit } from '@hall/core/node';
import type { DenseRoutines, Eigensolver, Workspace } from '../workspace.js';
import { koffi } from './koffi.js';

/** Tuned libraries only: the reference BLAS is slower than hall's own kernels. */
export const LAPACK_LIBRARIES = [
  'libmkl_rt.so.2',
  'libmkl_rt.so',
  'libopenblas.so.0',
  '/System/Library/Frameworks/Accelerate.framework/Accelerate',
];

/** The workspace of zheevd is counted in 32 bits. */
const LARGEST_ORDER = 32_000;

type Routine = 'zgemm_' | 'zheevd_';

/** Every parameter is an address, but for the lengths of the two strings at the end. */
export type Call = (routine: Routine, parameters: number[]) => void;

export interface Lapack {
  /** That may call it at once, by its own account. */
  readonly mostThreads: number;
  addressOf(routine: Routine): bigint;
  /** `call` takes the place of calling at once. */
  bind(workspace: Workspace, call?: Call): DenseRoutines;
}

/** Opens a library, or throws. */
export function openLapack(name: string): Lapack {
  // As it loads, OpenBLAS starts a thread on every core and reserves 128 MB for each.
  if (addressLimit() < Infinity) process.env.OPENBLAS_NUM_THREADS = '1';
  const library = koffi().load(name);
  const routine = (symbol: Routine) => library.func(symbol, 'void', Array(15).fill('int64'));
  const routines = { zgemm_: routine('zgemm_'), zheevd_: routine('zheevd_') };
  /** Undefined where the library is of another make. */
  function ask(prototype: string, ...parameters: number[]): unknown {
    try {
      return library.func(prototype)(...parameters);
    } catch {
      return undefined;
    }
  }
  // hall runs one k-point on each core, and threads inside LAPACK would also change the bits.
  ask('void openblas_set_num_threads(int)', 1);
  ask('void MKL_Set_Num_Threads(int)', 1);
  // A serial OpenBLAS hands out its buffers without a lock, and a threaded one has them for MAX_THREADS callers.
  // MKL and Accelerate are safe in every build.
  const isSerial = ask('int openblas_get_parallel()') === 0;
  const [, most = Infinity] =
    /MAX_THREADS=(\d+)/.exec(String(ask('const char *openblas_get_config()'))) ?? [];
  const callNow: Call = (symbol, parameters) => routines[symbol](...parameters);
  return {
    mostThreads: isSerial ? 1 : Number(most),
    addressOf: (symbol) => koffi().address(library.symbol(symbol, 'char')),
    bind: (workspace, call = callNow) => denseRoutines(name, workspace, call),
  };
}

function denseRoutines(name: string, workspace: Workspace, call: Call): DenseRoutines {
  const integers = workspace.allocate(8);
  const constants = workspace.allocate(4);
  constants.reals[0] = 1;
  const [one, zero] = [constants.address, constants.address + 16];
  /** Fortran takes integers and letters by reference. */
  const byReference = (...values: (number | string)[]) =>
    values.map((value, index) => {
      integers.ints[index] = typeof value === 'string' ? value.charCodeAt(0) : value;
      return integers.address + 4 * index;
    });

  function eigensolver(n: number): Eigensolver {
    if (n > LARGEST_ORDER) throw new RangeError(`LAPACK takes orders up to ${LARGEST_ORDER}`);
    // Beyond the documented minimum, 64 n lets the back-transformation run in blocks.
    const sizes = [n * n + 66 * n + 4160, 2 * n * n + 5 * n + 1, 5 * n + 3];
    const [work, realWork, intWork] = sizes.map((size, i) => workspace.allocate(i ? size : 2 * size).address);
    // Some OpenBLAS kernels read a little past the last column.
    const a = workspace.allocate(2 * n * (n + 2));
    return (matrix, values, vectors) => {
      a.reals.set(matrix.reals.subarray(0, 2 * n * n));
      const [info, job, triangle, order, complexSize, realSize, intSize] = byReference(
        0,
        'V',
        'L',
        n,
        ...sizes,
      );
      // prettier-ignore
      call('zheevd_', [job, triangle, order, a.address, order, values.address,
        work, complexSize, realWork, realSize, intWork, intSize, info, 1, 1]);
      if (integers.ints[0] !== 0) throw new Error(`zheevd of ${name} failed with code ${integers.ints[0]}`);
      vectors.reals.set(a.reals.subarray(0, 2 * n * n));
    };
  }

  return {
    eigensolver,
    multiply({ rows, columns, depth, a, b, c, adjoint, accumulate }) {
      // prettier-ignore
      const [opA, opB, m, n, k, lda, ldb, ldc] =
        byReference(adjoint ? 'C' : 'N', 'N', rows, columns, depth, a.leading, b.leading, c.leading);
      // prettier-ignore
      call('zgemm_', [opA, opB, m, n, k, one, a.address, lda, b.address, ldb,
        accumulate ? one : zero, c.address, ldc, 1, 1]);
    },
  };
}
