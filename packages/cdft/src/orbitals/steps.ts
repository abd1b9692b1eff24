// Work on orbitals comes in short steps, between which a run can be stopped.
import type { BundleAlgebra, Bundles } from '@hall/linalg/kernels';

/** A generator that yields after each step. */
export type Steps<Result = void, Report = never> = Generator<Report | undefined, Result, void>;

/** A result that took no steps. */
// eslint-disable-next-line require-yield
export function* atOnce<Result>(result: Result): Steps<Result> {
  return result;
}

/** The rows of one step of a product. */
const ROWS = 1024;

function* inStrips(rows: number, work: (strip: (x: Bundles) => Bundles, isFirst: boolean) => void): Steps {
  for (let top = 0; top < rows; top += ROWS) {
    work((x) => x.part(top, Math.min(ROWS, rows - top)), top === 0);
    yield;
  }
}

/** C ← A† B, where that is Hermitian, without the bundles below the diagonal. */
export const upperOverlap = (algebra: BundleAlgebra, a: Bundles, b: Bundles, c: Bundles): Steps =>
  inStrips(a.rows, (strip, isFirst) =>
    algebra.overlap(strip(a), strip(b), c, { upper: true, keep: isFirst ? 0 : 1 }),
  );

/** A ← A B, for a square B. */
export const rotate = (algebra: BundleAlgebra, a: Bundles, b: Bundles): Steps =>
  inStrips(a.rows, (strip) => algebra.rotate(strip(a), b));
