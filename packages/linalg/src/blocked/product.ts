import { KERNELS } from '../kernels/index.js';
import type { Product, Workspace } from '../workspace.js';

// A packed block of A, 288 KiB, stays in the second-level cache. The rows are a multiple of every tile.
const BLOCK_ROWS = 96;
const BLOCK_DEPTH = 192;

/** Products of large matrices on hall's own kernels. */
export function blockedProduct(workspace: Workspace): (product: Product) => void {
  const { packPanels, multiplyPanels } = workspace.kernels(KERNELS);
  const packed = workspace.allocate(2 * BLOCK_ROWS * BLOCK_DEPTH).address;
  const tile = workspace.allocate(256).address;
  return ({ rows, columns, depth, a, b, c, adjoint, accumulate }) => {
    const [rowStep, depthStep] = adjoint ? [16 * a.leading, 16] : [16, 16 * a.leading];
    for (let p = 0; p < depth; p += BLOCK_DEPTH) {
      const deep = Math.min(BLOCK_DEPTH, depth - p);
      const adds = accumulate || p > 0 ? 1 : 0;
      for (let top = 0; top < rows; top += BLOCK_ROWS) {
        const high = Math.min(BLOCK_ROWS, rows - top);
        const source = a.address + top * rowStep + p * depthStep;
        packPanels(high, deep, source, rowStep, depthStep, packed, adjoint ? -1 : 1);
        const [right, result] = [b.address + 16 * p, c.address + 16 * top];
        multiplyPanels(
          high,
          columns,
          deep,
          packed,
          right,
          16 * b.leading,
          result,
          16 * c.leading,
          adds,
          tile,
        );
      }
    }
  };
}
