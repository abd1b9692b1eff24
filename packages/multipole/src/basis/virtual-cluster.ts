// The points R_g ξ, and the field of each multipole on them, turned back to the first point: F(g) = A_g⁻¹ u(R_g ξ).
import { toCartesian, transpose, type Vec3 } from '@hall/core';
import { unit } from '@hall/core/math';
import { addScaled, type ComplexVector } from '@hall/linalg';
import { squaredLength } from '../complex-vectors.js';
import type { LittleGroup } from '../crystal/little-group.js';
import { harmonicOrder, Harmonics, type MultipoleType } from '../harmonics.js';
import type { Irrep } from '../irreps/irreps.js';

/** In the standard axes, far from all cubic and hexagonal mirrors. The first defines the basis; the second shows what depends on that choice. */
export const [XI, OTHER_XI] = [unit([0.5213, 0.1811, 0.8339]), unit([0.3127, 0.7391, -0.5821])];

/** The magnetic multipoles alone fill the 48 points of m-3m by rank 20 or so. */
const HIGHEST_RANK = 60;

export interface Multipole {
  readonly type: MultipoleType;
  readonly rank: number;
}

/** M1, T1, M2, T2, …, or M1, M2, … */
export function* multipoleSequence(toroidal: boolean): Generator<Multipole> {
  for (let rank = 1; rank <= HIGHEST_RANK; rank++) {
    yield { type: 'M', rank };
    if (toroidal) yield { type: 'T', rank };
  }
  throw new Error('the multipoles do not span the moments, which is a fault in hall');
}

export class VirtualCluster {
  private readonly harmonics: Harmonics[];
  private readonly known = new Map<string, ComplexVector[][]>();

  constructor(
    private readonly group: LittleGroup,
    xi: Vec3,
  ) {
    const { axes, operations } = group;
    const point = toCartesian(xi, axes);
    this.harmonics = operations.map(
      ({ polar }) => new Harmonics(toCartesian(toCartesian(point, transpose(polar)), transpose(axes))),
    );
  }

  /** F[harmonic][operation] in the frame of the structure, with an rms length of 1. */
  fields({ type, rank }: Multipole): ComplexVector[][] {
    const key = `${type}${rank}`;
    if (this.known.has(key)) return this.known.get(key)!;
    const { axes, operations } = this.group;
    const atPoints = this.harmonics.map((harmonics) => harmonics.fields(type, rank));
    const fields = harmonicOrder(rank).map((m) =>
      operations.map(({ axial }, g) => {
        const [x, y, z] = toCartesian(toCartesian(atPoints[g][m], axes), axial);
        return Float64Array.of(x, 0, y, 0, z, 0);
      }),
    );
    const size = Math.sqrt(fields.reduce((sum, [field]) => sum + squaredLength(field), 0) / fields.length);
    this.known.set(
      key,
      fields.map((own) => own.map((field) => field.map((x) => x / size))),
    );
    return this.known.get(key)!;
  }

  /** The parts of those fields in an irrep: s_ν = ⟨D_ρν(g) F(g)⟩, a triple for each ν, for each harmonic and row ρ. */
  seeds(multipole: Multipole, { label, matrices, partners }: Irrep): ComplexVector[] {
    const key = `${multipole.type}${multipole.rank} ${label}`;
    const project = (field: ComplexVector[], row: number) => {
      const seed = new Float64Array(6 * partners.length);
      partners.forEach((_, column) => {
        const triple = seed.subarray(6 * column, 6 * column + 6);
        field.forEach((own, g) => addScaled(triple, matrices[g][row][column], own));
      });
      return seed.map((x) => x / field.length);
    };
    if (!this.known.has(key))
      this.known.set(
        key,
        this.fields(multipole).map((field) => partners.map((_, row) => project(field, row))),
      );
    return this.known.get(key)!.flat();
  }
}
