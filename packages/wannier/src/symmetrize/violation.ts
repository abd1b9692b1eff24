// How far an operation changes the Hamiltonian, and how much of that is a change of the exchange field.
import { onSiteSpin } from '../basis/on-site.js';
import { HOME } from '../cells.js';
import { Blocks } from './blocks.js';

export interface Violation {
  /** ‖ΔH‖/‖H − Ē‖ in the Frobenius norm, with Ē the mean energy. */
  readonly relative: number;
  /** ‖ΔH‖/√N in eV, which bounds the root mean square shift of the N bands. */
  readonly energy: number;
  /** The largest |Δb| of any shell in eV, where b·σ is the mean on-site exchange term. */
  readonly exchange: number;
}

/** The function that measures a change ΔH of this Hamiltonian. */
export function violationMeter(hamiltonian: Blocks): (change: Blocks) => Violation {
  const { crystal } = hamiltonian;
  const { functions, shells, basis, spins } = crystal;
  const centred = new Blocks(crystal).add(hamiltonian, 1);
  const diagonal = functions.map((_, index) => centred.takeDiagonal(index));
  const mean = diagonal.reduce((sum, energy) => sum + energy) / diagonal.length;
  diagonal.forEach((energy, index) => centred.addTerm(HOME, index, index, energy - mean, 0));
  // The floor keeps rounding from counting as a violation of an H that is a constant.
  const scale = Math.max(centred.size().norm, 1e-6);
  const spin =
    spins === 'spinors' ? onSiteSpin(basis).components.map((part) => Blocks.of(crystal, part)) : [];

  // b_c = tr(H σ_c)/n on the n functions of a shell.
  const exchangeOn = (change: Blocks, shell: number): number => {
    const block = change.find(shell, shell, HOME);
    if (!block) return 0;
    const traces = spin.map((part) =>
      part.at(shell, shell, HOME).reduce((sum, value, at) => sum + value * block[at], 0),
    );
    return (2 * Math.hypot(...traces)) / shells[shell].members.length;
  };
  return (change) => {
    const { norm } = change.size();
    const exchange = Math.max(...shells.map((_, shell) => exchangeOn(change, shell)));
    return { relative: norm / scale, energy: norm / Math.sqrt(functions.length), exchange };
  };
}
