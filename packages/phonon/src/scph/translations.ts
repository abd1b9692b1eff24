// The three rigid translations at Γ, t_α = Σ_a √(M_a/M) |a α⟩, which cost no energy and take no part in ⟨uu⟩.
import { HOME, largestSize } from '@hall/core/math';
import { ComplexMatrix, multiply } from '@hall/linalg';
import { addInverseFourier, type Field, type Supercell } from './supercell.js';

export class Translations {
  /** Σ_α t_α t_αᵀ, and the projector on all else. */
  private readonly onto: ComplexMatrix;
  private readonly away: ComplexMatrix;
  private readonly phases: Float64Array;

  constructor(private readonly supercell: Supercell) {
    const { size, roots, model } = supercell;
    const mass = model.atoms.reduce((sum, atom) => sum + atom.mass, 0);
    this.onto = new ComplexMatrix(size);
    for (let i = 0; i < size; i++)
      for (let j = i % 3; j < size; j += 3) this.onto.set(i, j, (roots[i] * roots[j]) / mass);
    const { data } = ComplexMatrix.identity(size);
    this.away = new ComplexMatrix(
      size,
      size,
      data.map((one, at) => one - this.onto.data[at]),
    );
    this.phases = supercell.phasesAt(HOME);
  }

  /** The force that a translation meets in a field, as a share of the field's largest element. */
  drift(field: Field): number {
    const force = multiply(this.supercell.matrixAt(this.phases, field), this.onto);
    return largestSize(force.data) / (largestSize(field) || 1);
  }

  /** The field with the translations projected out of its matrix at Γ, and no change at other commensurate q. */
  freed(field: Field): Field {
    const { copies } = this.supercell.tiling;
    const matrix = this.supercell.matrixAt(this.phases, field);
    const change = this.projected(matrix);
    change.data.forEach((value, at) => (change.data[at] = value - matrix.data[at]));
    const result = field.slice();
    addInverseFourier(result, copies, { q: HOME, weight: 1 / copies.length }, change);
    return result;
  }

  /** D(Γ) with the translations as its three highest modes, so that no soft mode is mistaken for one. */
  lifted(matrix: ComplexMatrix): ComplexMatrix {
    const height = 2 * Math.sqrt(matrix.data.reduce((sum, part) => sum + part ** 2, 0)) || 1;
    const result = this.projected(matrix);
    result.data.forEach((value, at) => (result.data[at] = value + height * this.onto.data[at]));
    return result;
  }

  private projected(matrix: ComplexMatrix): ComplexMatrix {
    return multiply(this.away, multiply(matrix, this.away));
  }
}
