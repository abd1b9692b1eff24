// The system's LAPACK, through its Fortran interface with 32-bit integers.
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

/** Opens a library, or throws. The result binds its routines to a workspace. */
export function openLapack(name: string): (workspace: Workspace) => DenseRoutines {
  const library = koffi().load(name);
  // Every argument is an address, but for the lengths of the two strings at the end.
  const routine = (symbol: string, count: number) =>
    library.func(symbol, 'void', Array(count + 2).fill('int64'));
  const zgemm = routine('zgemm_', 13);
  const zheevd = routine('zheevd_', 13);
  // hall runs one k-point on each core, and threads inside LAPACK would also change the bits.
  for (const symbol of ['openblas_set_num_threads', 'MKL_Set_Num_Threads']) {
    try {
      library.func(symbol, 'void', ['int'])(1);
    } catch {
      // Each library has at most one of these.
    }
  }

  return (workspace) => {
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
      const [work, realWork, intWork] = sizes.map(
        (size, i) => workspace.allocate(i ? size : 2 * size).address,
      );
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
        zheevd(job, triangle, order, a.address, order, values.address,
          work, complexSize, realWork, realSize, intWork, intSize, info, 1, 1);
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
        zgemm(
          opA,
          opB,
          m,
          n,
          k,
          one,
          a.address,
          lda,
          b.address,
          ldb,
          accumulate ? one : zero,
          c.address,
          ldc,
          1,
          1,
        );
      },
    };
  };
}
