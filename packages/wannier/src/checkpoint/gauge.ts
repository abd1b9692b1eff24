// Operators in the Wannier gauge, V(k)† O(k) V(k). For O = 1, S_c and S_c H the rows V† O are the "bras".
import { addScaled, ComplexMatrix, multiply } from '@hall/linalg';
import { type Scissors, scissorsTerm } from '../assemble/scissors.js';
import type { Checkpoint } from './chk.js';
import type { Energies } from './eig.js';
import type { MeshMatrices } from './k-mesh.js';
import type { SpinStates } from './spn.js';

export interface BandData {
  readonly checkpoint: Checkpoint;
  readonly energies: Energies;
  readonly scissors?: Scissors;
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
export function spinBras({ energies, scissors, spin }: BandData, point: number): ComplexMatrix[] {
  const kets = spin?.kets[point] ?? [];
  const shifted = energies[point].map((E, band) =>
    scissors && band >= scissors.valence ? E + scissors.shift : E,
  );
  return [...kets, ...kets.map((ket) => timesEnergies(ket, shifted))].map((ket) => ket.adjoint());
}

export const emptyMatrices = ({ points, size }: Checkpoint): MeshMatrices =>
  new Float64Array(2 * points * size ** 2);

/** H, then S_c and S_c H if there is a spin, on the cells of the mesh. */
export function localMatrices(data: BandData): MeshMatrices[] {
  const { checkpoint, energies, scissors } = data;
  const { mesh } = checkpoint;
  const operators: MeshMatrices[] = [];
  checkpoint.gauge.forEach((gauge, point) => {
    const bras = [timesEnergies(gauge, energies[point]).adjoint(), ...spinBras(data, point)];
    const matrices = bras.map((bra) => multiply(bra, gauge));
    const [H] = matrices;
    if (scissors) addScaled(H.data, [1, 0], scissorsTerm(H, scissors));
    matrices.forEach(({ data }, index) =>
      mesh.store((operators[index] ??= emptyMatrices(checkpoint)), point, data),
    );
  });
  return operators.map((matrices) => mesh.transform(matrices));
}
