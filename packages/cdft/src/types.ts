import type { Atom, Mat3, Note, Quantity, Vec3 } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import type { Pseudopotential } from './pseudo/types.js';

/** `lda` has the correlation of Perdew and Zunger, and `lda-pw` that of Perdew and Wang. */
export type Functional = 'lda' | 'lda-pw' | 'pbe' | 'pbesol';

export type SpinKind = 'none' | 'collinear' | 'noncollinear';

export interface Smearing {
  readonly kind: 'gaussian' | 'methfessel-paxton' | 'marzari-vanderbilt' | 'fermi-dirac';
  /** In eV. */
  readonly width: number;
}

/** A mesh, where a shift of 1 is half a step; or reduced coordinates, with weights of any sum. */
export type KPoints =
  | { readonly mesh: Vec3; readonly shift?: Vec3 }
  | { readonly points: readonly Vec3[]; readonly weights?: readonly number[] };

/** A crystal and how to solve it. Plain data; lengths are in Å and energies in eV. */
export interface DftSystem {
  readonly name?: string;
  readonly lattice: Mat3;
  /** Labels that share a pseudopotential are one species, which only moments and targets tell apart. */
  readonly atoms: readonly Atom[];
  /** By species label. */
  readonly pseudopotentials: Readonly<Record<string, Pseudopotential>>;
  /** In u, by species label. Only force sets use them. */
  readonly masses?: Readonly<Record<string, number>>;
  /** The starting moments in μB. Their symmetry is kept. */
  readonly moments?: readonly Vec3[];
  /** Of the orbitals' plane waves. */
  readonly cutoff: number;
  /** At least, and by default, four times `cutoff`. */
  readonly densityCutoff?: number;
  /** The real-space grid. By default the smallest that holds the density. */
  readonly grid?: Vec3;
  readonly kPoints: KPoints;
  /** By default `noncollinear` with moments or spin-orbit coupling, and `none` otherwise. */
  readonly spin?: SpinKind;
  readonly spinOrbit?: boolean;
  /** Lets heavy elements with scalar-relativistic pseudopotentials go without the spin-orbit coupling. */
  readonly partialSpinOrbit?: boolean;
  /** By default that of the pseudopotentials. */
  readonly functional?: Functional;
  /** Without it, every k-point has the same number of full bands. */
  readonly smearing?: Smearing;
  /** For each spin of a collinear run. A run adds more if the highest holds electrons. */
  readonly bands?: number;
  /** The electrons that the cell lacks. */
  readonly charge?: number;
  /** Holds the moment of a collinear cell, in μB. */
  readonly totalMoment?: number;
  /**
   * `spin-space`, the default, lets spins turn apart from the lattice where no spin-orbit coupling ties them.
   * `magnetic` turns them with it, as pw.x does.
   */
  readonly symmetry?: 'spin-space' | 'magnetic' | 'none';
  /** By default the cell, the atoms and the starting moments get the symmetry that they have but for rounding. */
  readonly idealize?: boolean;
  /** Takes the group as pw.x does: different labels are never equivalent, and each operation must keep the grid. */
  readonly distinctLabels?: boolean;
  /** Of the spheres that define the moments: one for the constrained species, or one for each label. */
  readonly sphereRadius?: number | Readonly<Record<string, number>>;
  /** The estimated error of the cell's energy at which a run ends. 1e-9 eV for each atom by default. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** The share of the residual in a mixing step. */
  readonly mixing?: number;
  /** What was assumed in reading it. Results repeat these. */
  readonly notes?: readonly Note[];
}

/** Cartesian components in μB, each free if null; a direction, with the size free; or null for a free atom. */
export type MomentTarget =
  readonly [number | null, number | null, number | null] | { readonly direction: Vec3 } | null;

export interface SpinConstraint {
  /** One for each atom. */
  readonly moments: readonly MomentTarget[];
  /** Adds penalty × Σ|M − M*|² to the energy, in eV/μB², instead of solving for λ. It misses the targets. */
  readonly penalty?: number;
}

/** One step of the self-consistent loop, in eV and μB. */
export interface DftIteration {
  readonly iteration: number;
  readonly energy: number;
  /** The estimated error of `energy`. */
  readonly accuracy: number;
  /** The root mean square, over the constrained atoms, of the distance from the targets. */
  readonly momentError?: number;
  /** The steps of the loop on λ. */
  readonly innerSteps?: number;
}

export type EnergyTerm =
  'kinetic' | 'local' | 'nonlocal' | 'hartree' | 'exchangeCorrelation' | 'ewald' | 'smearing';

/** Plain data. Vectors are Cartesian, with one for each atom. */
export interface DftResult {
  readonly schema: 'hall/dft/1';
  readonly name?: string;
  readonly converged: boolean;
  /** Set if the run started with free moments and has lost them all. */
  readonly momentsVanished?: true;
  /** The free energy of the cell, without any penalty. */
  readonly energy: Quantity<number>;
  readonly energyTerms: Quantity<Record<EnergyTerm, number>>;
  /** With a fixed total moment, the mean of both spins' levels. Without smearing, the highest full level. */
  readonly fermiEnergy: Quantity<number>;
  /** With a fixed total moment, that of each spin, with ↑ first. */
  readonly spinLevels?: Quantity<number[]>;
  /** At fixed moments, where these are constrained. */
  readonly forces: Quantity<Vec3[]>;
  /** In the spheres. */
  readonly moments: Quantity<Vec3[]>;
  readonly totalMoment: Quantity<Vec3>;
  readonly absoluteMoment: Quantity<number>;
  /** λ = ∂E/∂M*, which is zero for what is free. */
  readonly lambda: Quantity<Vec3[]>;
  /** −λ */
  readonly effectiveField: Quantity<Vec3[]>;
  /** M × (−λ) */
  readonly torques: Quantity<Vec3[]>;
  /** The largest distance of a constrained component from its target. */
  readonly momentError?: Quantity<number>;
  readonly history: readonly DftIteration[];
  readonly settings: {
    readonly functional: Functional;
    /** Says that the gradient terms have their smooth form for three components of m. */
    readonly spinGradient?: 'smooth';
    readonly spin: SpinKind;
    readonly spinOrbit: boolean;
    readonly cutoff: Quantity<number>;
    readonly densityCutoff: Quantity<number>;
    readonly grid: Vec3;
    /** The irreducible ones, of `kMesh` and `kShift` unless a list was given. */
    readonly kPoints: number;
    readonly kMesh?: Vec3;
    readonly kShift?: Vec3;
    readonly operations: number;
    readonly bands: number;
    readonly electrons: number;
    readonly fixedMoment?: Quantity<number>;
    readonly startingMoments?: Quantity<readonly Vec3[]>;
    readonly smearing?: Smearing;
    readonly sphereRadii: Quantity<number[]>;
    readonly constraint?: SpinConstraint;
    readonly tolerance: Quantity<number>;
    readonly backend: BackendInfo;
    readonly threads: number;
  };
  readonly timing: { readonly seconds: number };
  readonly notes: readonly Note[];
}

/** All that another run needs to go on from this one. Store it with `encodeDftState`. */
export interface DftState {
  readonly lattice: Mat3;
  readonly atoms: readonly Atom[];
  /** Three integers for each plane wave, of which only one of G and −G is listed. */
  readonly waves: Int32Array;
  /** The complex coefficients, in bohr⁻³, of n and of no, one (z) or three components of m. */
  readonly density: readonly Float64Array[];
  /** In eV/μB. */
  readonly lambda: readonly Vec3[];
  /** Those that the run started with, in μB. */
  readonly startingMoments: readonly Vec3[];
}

export interface DftRun {
  /** As it was given. The state has the cell and the atoms that were solved. */
  readonly system: DftSystem;
  readonly constraint?: SpinConstraint;
  readonly result: DftResult;
  readonly state: DftState;
}
