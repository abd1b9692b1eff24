import type { BlochModel, Quantity, Vec3 } from '@hall/core';
import type { FitSettings } from '../field/fit/options.js';
import type { MagneticCrystal, Reach, SiteImage } from '../types.js';

/** An orbital without its spin, in a cell. */
export interface OrbitalImage {
  readonly orbital: number;
  readonly cell: Vec3;
}

/** What multiplies a matrix, for the unit spin s of its site: s·σ, s_component σ_pauli, or s·s′. */
export type SpinFactor =
  | { readonly kind: 'isotropic' }
  | { readonly kind: 'tensor'; readonly pauli: number; readonly component: number }
  | { readonly kind: 'pair'; readonly other: SiteImage };

/** What the spin of one site in the home cell adds to an operator: a sum of Hermitian matrices with their factors. */
export interface SiteCoupling {
  readonly site: number;
  /** The Cartesian component of the position that it adds to, in Å. By default it adds to H, in eV. */
  readonly axis?: number;
  readonly orbitals: readonly OrbitalImage[];
  /** i × (the number of `orbitals`) + j for each element, with i ≤ j. */
  readonly elements: Uint32Array;
  /** `values` holds the real and the imaginary part of each element. */
  readonly parts: readonly { readonly factor: SpinFactor; readonly values: Float64Array }[];
}

/** What an exchange model was made from, as a result records it. Models go by their names. */
export type ExchangeSource =
  | {
      readonly kind: 'double-exchange';
      readonly lattice?: string;
      readonly model?: string;
      readonly coupling: Quantity<number | readonly number[]>;
    }
  | { readonly kind: 'collinear'; readonly up?: string; readonly down?: string }
  | { readonly kind: 'ferromagnet'; readonly model?: string }
  | ({ readonly kind: 'fitted'; readonly range: Reach } & Partial<FitSettings>);

/** Electrons in a primitive cell with local spins of any direction. A texture then costs a linear combination. */
export interface ExchangeModel extends MagneticCrystal {
  /** All that depends on no local spin. Its state 2i is orbital i with spin up along z, and 2i + 1 with spin down. */
  readonly model: BlochModel;
  readonly couplings: readonly SiteCoupling[];
  /** Those in the model's bands, for one primitive cell of the undoped crystal. */
  readonly electrons?: number;
  /** Where they were counted on a mesh: how far the error of that count moves the Fermi level, in eV. */
  readonly countError?: number;
  readonly source?: ExchangeSource;
  /** The rms errors of its bands in eV, where they were measured: from the fit, and from the range of a spin. */
  readonly energyError?: { readonly fit?: number; readonly range: number };
}
