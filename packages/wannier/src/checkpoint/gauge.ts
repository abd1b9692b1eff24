// Operators in the Wannier gauge, V(k)† O(k) V(k). For O = 1, S_c and S_c H the rows V† O are the "bras".
import { ComplexMatrix, multiply } from '@hall/linalg';
import type { Checkpoint } from './chk.js';
import type { Energies } from './eig.js';
import type { MeshMatrices } from './k-mesh.js';
import type { SpinStates } from './spn.js';

export interface BandData {
  readonly checkpoint: Checkpoint;
  readonly energies: Energies;
  readonly spin?: SpinStates;
}

function timesEnergies({ rows, columns, data }: ComplexMatrix, energies: Float64Array): ComplexMatrix {
  const product = new Float64Array(data.length);
  for (let at = 0; at < data.length;) {
    for (let band = 0; band < rows; band++, at += 2) {
      product[at] = energies[band] * data[at];
      product[at + 1] = energies[band] * data[at + 1];
    }
  }
  return new ComplexMatrix(rows, columns, product);
}

/** V† S_c for each c, then V† S_c H. None without the spin. */
export function spinBras({ energies, spin }: BandData, point: number): ComplexMatrix[] {
  const kets = spin?.kets[point] ?? [];
  return [...kets, ...kets.map((ket) => timesEnergies(ket, energies[point]))].map((ket) => ket.adjoint());
}

export const emptyMatrices = ({ points, size }: Checkpoint): MeshMatrices =>
  new Float64Array(2 * points * size ** 2);

/** H, then S_c and S_c H if there is a spin, on the cells of the mesh. */
export function localMatrices(data: BandData): MeshMatrices[] {
  const { checkpoint, energies } = data;
  const { mesh } = checkpoint;
  const operators: MeshMatrices[] = [];
  checkpoint.gauge.forEach((gauge, point) => {
    [timesEnergies(gauge, energies[point]).adjoint(), ...spinBras(data, point)].forEach((bra, index) =>
      mesh.store((operators[index] ??= emptyMatrices(checkpoint)), point, multiply(bra, gauge).data),
    );
  });
  return operators.map((matrices) => mesh.transform(matrices));
}
