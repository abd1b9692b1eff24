// In a supercell with a defect, thousands of operations fail at one atom only. Looking first where the last one
// failed rejects each in constant time: the defect is either the atom that failed, or the place where it landed.
import { inverse, toCartesian, transpose, type Vec3 } from '@hall/core';
import { minus } from '@hall/core/math';
import { applyOperation, type SpaceOperation } from '../operation.js';

export class LastFailure {
  private atom = 0;
  private landing: Vec3;

  /** `atomAt` finds the atom at a point, which should be of the kind of the atom `like`. */
  constructor(
    private readonly positions: readonly Vec3[],
    private readonly atomAt: (point: Vec3, like: number) => number | undefined,
  ) {
    this.landing = positions[0];
  }

  /** Whether `passes` holds for the atom that failed last, and for the one that now lands where it did. */
  clears(operation: SpaceOperation, passes: (atom: number) => boolean): boolean {
    if (!passes(this.atom)) return false;
    const source = toCartesian(
      minus(this.landing, operation.translation),
      transpose(inverse(operation.rotation)),
    );
    const other = this.atomAt(source, this.atom);
    return other === undefined || passes(other);
  }

  /** Whether `passes` holds for every atom. */
  holds(operation: SpaceOperation, passes: (atom: number) => boolean): boolean {
    if (!this.clears(operation, passes)) return false;
    const failed = this.positions.findIndex((_, atom) => !passes(atom));
    if (failed < 0) return true;
    [this.atom, this.landing] = [failed, applyOperation(operation, this.positions[failed])];
    return false;
  }
}
