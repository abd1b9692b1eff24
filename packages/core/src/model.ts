import type { Mat3, Vec3 } from './geometry.js';
import type { RealSpaceOperator, VectorOperator } from './operator.js';
import type { Note } from './result.js';

export interface Atom {
  /** The element, or the user's label for the species. */
  readonly species: string;
  /** Reduced coordinates. */
  readonly position: Vec3;
}

/** A straight piece of a band path, between points in reduced coordinates. */
export interface PathSegment {
  readonly from: { readonly label: string; readonly k: Vec3 };
  readonly to: { readonly label: string; readonly k: Vec3 };
}

/** An angular momentum in units of ħ. */
export interface AngularMomentum {
  readonly components: VectorOperator;
  /** `on-site`: the matrices of ideal atomic orbitals, an approximation. `supplied`: given by the user, or by a `.spn` file. */
  readonly source: 'on-site' | 'supplied';
}

/**
 * Products with the spin S/ħ that are taken in the whole space of Bloch states, and so are not products of the
 * model's matrices. Qiao's spin current needs them. They are not Hermitian. With ρ_a = (r − R − τ_j)_a, the
 * distance from the centre of the orbital on the right, each holds ⟨i, 0| … |j, R⟩.
 */
export interface SpinProducts {
  /** S_c H for each c, in eV. */
  readonly hamiltonian: VectorOperator;
  /** [c][a]: S_c ρ_a, in Å. */
  readonly position: readonly [VectorOperator, VectorOperator, VectorOperator];
  /** [c][a]: S_c H ρ_a, in eV Å. */
  readonly hamiltonianPosition: readonly [VectorOperator, VectorOperator, VectorOperator];
}

/** What the orbital Hall effect owes to all states, inside the model or not. The operators are Hermitian. */
export interface CompleteCurrent {
  /** `[3c + a]`: {v_a, L_c}/2 in eV Å, with the product taken in the whole space. */
  readonly current: readonly RealSpaceOperator[];
  /** `[9c + 3a + b]`, in Å²: its mean in a band is the curvature from transitions to states that the model lacks. */
  readonly remainder: readonly RealSpaceOperator[];
  /** In eV. The remainder holds for the bands below it, and for all where there is none. */
  readonly highestLevel?: number;
}

/** How far the Hall tensors move when a model is made again with other windows, meshes or gauges. */
export interface HallSpread {
  /** What was varied. */
  readonly choices: readonly string[];
  /** In eV: the Fermi level of the first entry, and the distance between entries. */
  readonly lowest: number;
  readonly step: number;
  /** The change of the component that moves most, in S/cm or (ħ/e) S/cm. `complete` is that orbital current's. */
  readonly sizes: Readonly<Partial<Record<'charge' | 'spin' | 'orbital' | 'complete', readonly number[]>>>;
}

/** The atomic orbital that a basis function resembles. */
export interface AtomicOrbital {
  /** Where the orbital is centred, in reduced coordinates: the image of its site nearest to the function. */
  readonly site: Vec3;
  /** Wannier90's l: 0 to 3 for s to f, −1 to −5 for the hybrids sp to sp3d2. */
  readonly l: number;
  /** Wannier90's mr, from 1. */
  readonly mr: number;
  /** Tells apart shells of equal l on one site. Orbitals of different shells are not coupled by L. */
  readonly shell: number;
  /** The local x, y and z axes as Cartesian unit rows. */
  readonly axes: Mat3;
  /** The spin state, up or down along a Cartesian unit vector. Absent in a model without spin. */
  readonly spin?: { readonly up: boolean; readonly axis: Vec3 };
}

/** Electrons in a crystal, in an orthonormal basis of localised orbitals. Its observables are Hermitian. */
export interface BlochModel {
  readonly name?: string;
  readonly lattice: Mat3;
  /** 2 for a sheet, which is periodic along the first two lattice vectors only. */
  readonly dimensions: 2 | 3;
  /** The electrons per state: 2 where the basis leaves spin out. */
  readonly spinDegeneracy: 1 | 2;
  /** The Cartesian centre of each orbital, in Å. */
  readonly centres: readonly Vec3[];
  /** In eV. */
  readonly hamiltonian: RealSpaceOperator;
  /** The anomalous position in Å: ⟨i, 0| r |j, R⟩ less the centres on its diagonal. */
  readonly position?: VectorOperator;
  /**
   * An estimate in Å of what `position` lacks, where its finite differences depend on the origin. The change of a
   * response on taking it from `position` is an error of the model.
   */
  readonly positionError?: VectorOperator;
  readonly spin?: AngularMomentum;
  readonly orbital?: AngularMomentum;
  readonly spinProducts?: SpinProducts;
  readonly completeCurrent?: CompleteCurrent;
  /** Whether the elements are defined rather than computed, so that no term, however small, is noise. */
  readonly exact?: boolean;
  /** In eV. */
  readonly fermiEnergy?: number;
  /** The top of the frozen window in eV, `dis_froz_max`. Bands above it are not those of the crystal. */
  readonly frozenMaximum?: number;
  /** In eV: where the user's `kubo_eigval_max` ends the bands of optical sums, in place of the frozen window. */
  readonly opticalMaximum?: number;
  /** In eV: the rms error of the interpolated bands near the Fermi level, where it is known. */
  readonly bandError?: number;
  /** It enters the `modelError` of the Hall tensors. */
  readonly hallSpread?: HallSpread;
  /** The model from which a symmetrised one was made. Responses count their difference from it in `modelError`. */
  readonly unsymmetrized?: BlochModel;
  readonly atoms?: readonly Atom[];
  /** One entry for each orbital, where their atomic character is known. */
  readonly basis?: readonly AtomicOrbital[];
  /** The band path that the user's files name. */
  readonly path?: readonly PathSegment[];
  /** What was assumed or changed in making the model. Results repeat these. */
  readonly notes: readonly Note[];
}
