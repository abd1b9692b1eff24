/** r f(r) on the radial mesh, with its angular momenta. Only a fully relativistic file gives j. */
export interface RadialFunction {
  readonly l: number;
  readonly j?: number;
  readonly values: readonly number[];
}

/** A norm-conserving pseudopotential in the units of a UPF file, Ry and bohr. */
export interface Pseudopotential {
  readonly file: string;
  readonly element: string;
  /** As the file names it. */
  readonly functional: string;
  readonly valence: number;
  readonly radii: readonly number[];
  /** dr/di */
  readonly steps: readonly number[];
  readonly local: readonly number[];
  /** They end where they vanish. */
  readonly projectors: readonly RadialFunction[];
  /** D_ij in Σ |β_i⟩ D_ij ⟨β_j| */
  readonly coupling: readonly (readonly number[])[];
  readonly orbitals: readonly (RadialFunction & { readonly occupation: number })[];
  /** 4πr² n(r) of the atom's valence electrons. */
  readonly atomicDensity: readonly number[];
  /** n(r) of the core correction. */
  readonly coreDensity?: readonly number[];
}
