import type { PathSegment } from '@hall/core';
import type { ComplexLike } from '@hall/linalg';

/** A real or complex number. The objects of complex.js fit. */
export type ComplexValue = ComplexLike;

/** A number, which acts alike on both spins, or in a spinful model a 2×2 matrix in the order up, down. */
export type Amplitude = ComplexValue | readonly (readonly ComplexValue[])[];

export interface OrbitalDefinition {
  /** Reduced coordinates. A sheet needs two; a third is then the height above it in Å. */
  readonly position: readonly number[];
  /** One of Wannier90's names, such as `s`, `px`, `dx2-y2` or `sp3-1`. L is built when all orbitals have one. */
  readonly character?: string;
  /** The on-site energy in eV: real, or a Hermitian spin matrix. */
  readonly energy?: Amplitude;
}

/** ⟨row, 0| O |column, cell⟩, with orbitals numbered from 0. The Hermitian partner is implied. */
export interface MatrixElement<Value> {
  readonly row: number;
  readonly column: number;
  /** The column orbital's cell, as two or three integers. The home cell by default. */
  readonly cell?: readonly number[];
  readonly value: Value;
}

/** An element of a vector operator, with its Cartesian x, y and z components. */
export type VectorElement = MatrixElement<readonly [Amplitude, Amplitude, Amplitude]>;

export interface ModelDefinition {
  readonly name?: string;
  /** Rows in Å: three vectors, or two (of two or three components) for a sheet. */
  readonly lattice: readonly (readonly number[])[];
  readonly orbitals: readonly OrbitalDefinition[];
  /** In eV. */
  readonly hoppings: readonly MatrixElement<Amplitude>[];
  /** The anomalous position in Å: the elements of r other than the orbitals' own positions. */
  readonly positionMatrices?: readonly VectorElement[];
  /** S in units of ħ, in place of σ/2. */
  readonly spinMatrices?: readonly VectorElement[];
  /** L in units of ħ, in place of that of the orbitals' characters. */
  readonly orbitalMatrices?: readonly VectorElement[];
  /** Gives orbital i the two states 2i (up) and 2i + 1 (down). */
  readonly spinful?: boolean;
  /** The electrons per state, 1 by default. */
  readonly spinDegeneracy?: 1 | 2;
  /** In eV. */
  readonly fermiEnergy?: number;
  readonly path?: readonly PathSegment[];
}
