// How far an operation changes the Hamiltonian, and how much of that is a change of its atomic terms.
import { norm, toCartesian } from '@hall/core';
import { HOME, minus, plus } from '@hall/core/math';
import { AtomicTerms } from './atomic-terms.js';
import { SiteBlocks } from './blocks.js';

export interface Violation {
  /** ‖ΔH‖/‖H − Ē‖ in the Frobenius norm, with Ē the mean energy. */
  readonly relative: number;
  /** ‖ΔH‖/√N in eV, which bounds the root mean square shift of the N bands. */
  readonly energy: number;
  /** The largest |Δb| of any shell in eV, where b·σ is the mean on-site exchange term. */
  readonly exchange: number;
  /** Whether ΔH is largely a change of the terms L_a S_b, and a large share of them. λ L·S has every symmetry. */
  readonly changesSpinOrbit: boolean;
  /** The root mean square length of the bonds of ΔH, in units of that of H. */
  readonly range: number;
}

/** The least change of the spin-orbit terms: as a share of them and of ΔH, and in eV. */
const SPIN_ORBIT = { ofTerms: 0.2, ofChange: 0.5, least: 1e-4 };

/** (Σ |O_ab(R)|² d² / Σ |O_ab(R)|²)^½ over the bonds, of length d > 0. */
function bondLength({ crystal: { lattice, sites, shells }, all }: SiteBlocks): number {
  let [weights, squares] = [0, 0];
  for (const { from, to, cell, values } of all) {
    const length = norm(
      toCartesian(minus(plus(sites[shells[to].site], cell), sites[shells[from].site]), lattice),
    );
    const weight = length > 0 ? values.reduce((sum, value) => sum + value * value, 0) : 0;
    weights += weight;
    squares += weight * length ** 2;
  }
  return weights && Math.sqrt(squares / weights);
}

/** The function that measures a change ΔH of this Hamiltonian. */
export function violationMeter(hamiltonian: SiteBlocks): (change: SiteBlocks) => Violation {
  const { crystal } = hamiltonian;
  const { functions } = crystal;
  const centred = new SiteBlocks(crystal).add(hamiltonian, 1);
  const diagonal = functions.map((_, index) => centred.takeDiagonal(index));
  const mean = diagonal.reduce((sum, energy) => sum + energy) / diagonal.length;
  diagonal.forEach((energy, index) => centred.addTerm(HOME, index, index, energy - mean, 0));
  // The floor keeps rounding from counting as a violation of an H that is a constant.
  const scale = Math.max(centred.size().norm, 1e-6);
  const terms = new AtomicTerms(crystal);
  const spinOrbit = terms.spinOrbitNorm(hamiltonian);
  const length = bondLength(hamiltonian);

  return (change) => {
    const size = change.size().norm;
    const least = Math.max(
      SPIN_ORBIT.ofTerms * spinOrbit,
      SPIN_ORBIT.ofChange * size,
      SPIN_ORBIT.least * Math.sqrt(functions.length),
    );
    return {
      relative: size / scale,
      energy: size / Math.sqrt(functions.length),
      exchange: Math.max(...terms.exchangeFields(change).map(norm)),
      changesSpinOrbit: terms.spinOrbitNorm(change) > least,
      range: length && bondLength(change) / length,
    };
  };
}
