// Many products of large matrices in one workspace. `multiply` of @hall/linalg would start a new one for each.
import { ComplexMatrix, wasmBackend } from '@hall/linalg';
import { denseRoutines } from '@hall/linalg/kernels';

export type Multiply = (a: ComplexMatrix, b: ComplexMatrix) => ComplexMatrix;

/** For factors and products of up to so many elements. */
export function multiplier(elements: number): Multiply {
  const workspace = wasmBackend.createWorkspace();
  const routines = denseRoutines(workspace);
  const [left, right, result] = [0, 1, 2].map(() => workspace.allocate(2 * elements));
  return (a, b) => {
    left.reals.set(a.data);
    right.reals.set(b.data);
    routines.multiply({
      rows: a.rows,
      columns: b.columns,
      depth: a.columns,
      a: { address: left.address, leading: a.rows },
      b: { address: right.address, leading: b.rows },
      c: { address: result.address, leading: a.rows },
    });
    return new ComplexMatrix(a.rows, b.columns, result.reals.slice(0, 2 * a.rows * b.columns));
  };
}
