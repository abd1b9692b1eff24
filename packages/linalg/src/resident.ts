// Rectangular matrices that stay in the kernels' memory, for many products without copies.
import type { Backend } from './backend.js';
import { denseRoutines } from './blocked/routines.js';
import { ComplexMatrix } from './complex-matrix.js';
import type { Block, DenseRoutines, MatrixView, Workspace } from './workspace.js';

/** Column by column, as `ComplexMatrix` is. Only a whole matrix has its `data` in that form. */
export class Resident implements MatrixView {
  constructor(
    private readonly block: Block,
    readonly rows: number,
    readonly columns: number,
    readonly leading = rows,
    readonly address = block.address,
  ) {}

  /** Valid until the next allocation. */
  get data(): Float64Array {
    return this.block.reals;
  }

  /** A view for products. */
  part(row: number, rows: number, column = 0, columns = this.columns): Resident {
    return new Resident(
      this.block,
      rows,
      columns,
      this.leading,
      this.address + 16 * (row + column * this.leading),
    );
  }

  /** The same memory as a matrix of another shape, which must fit. */
  reshaped(rows: number, columns: number): Resident {
    if (2 * rows * columns > this.block.length) throw new RangeError(`no room for ${rows}×${columns}`);
    return new Resident(this.block, rows, columns);
  }

  copy(): ComplexMatrix {
    return new ComplexMatrix(this.rows, this.columns, this.data.slice(0, 2 * this.rows * this.columns));
  }
}

export class ResidentAlgebra {
  readonly workspace: Workspace;
  private readonly routines: DenseRoutines;

  constructor(backend: Backend) {
    this.workspace = backend.createWorkspace();
    this.routines = denseRoutines(this.workspace);
  }

  allocate(rows: number, columns: number): Resident {
    return new Resident(this.workspace.allocate(2 * rows * columns), rows, columns);
  }

  hold({ rows, columns, data }: ComplexMatrix): Resident {
    const matrix = this.allocate(rows, columns);
    matrix.data.set(data);
    return matrix;
  }

  /** C ← A B */
  multiply(a: Resident, b: Resident, c: Resident): Resident {
    this.routines.multiply({ rows: a.rows, columns: b.columns, depth: b.rows, a, b, c });
    return c;
  }

  /** C ← A† B */
  overlap(a: Resident, b: Resident, c: Resident): Resident {
    this.routines.multiply({ rows: a.columns, columns: b.columns, depth: b.rows, a, b, c, adjoint: true });
    return c;
  }
}
