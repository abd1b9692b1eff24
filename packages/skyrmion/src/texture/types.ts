// Patterns are plain data, as a job file holds them. Lengths are in Å and angles in degrees.
import type { Mat3, Vec3 } from '@hall/core';

/** S = m0 e_z + Σ_Q (m_z e_z + i m_⊥ Q̂ × e_z) exp(iQ·r) + c.c., on a hexagonal or a square magnetic cell. */
export interface MultiQPattern {
  readonly kind: 'triple-q' | 'double-q';
  /** 1 by default. */
  readonly m0?: number;
  /** −1 by default, like the next. */
  readonly mz?: number;
  readonly mPerp?: number;
  /** The angle from Q̂ to each wave's in-plane part: −90 by default (Bloch), 0 or 180 for Néel. */
  readonly helicity?: number;
  /** Where all phases vanish: Cartesian, and the origin by default. */
  readonly centre?: Vec3;
}

/** One skyrmion in each magnetic cell, of charge polarity × vorticity. */
export interface SkyrmionPattern {
  readonly kind: 'skyrmion';
  /** Sets the defaults of helicity and vorticity: 90 and 1 (`bloch`, the default), 0 and 1, 0 and −1. */
  readonly type?: 'bloch' | 'neel' | 'anti';
  /** Where the spins lie in the plane. */
  readonly radius: number;
  /** Half the radius by default. */
  readonly wallWidth?: number;
  /** The spin at the core, along the normal: −1 by default. */
  readonly polarity?: 1 | -1;
  /** The spin's azimuth is vorticity × that of the position + helicity. */
  readonly vorticity?: number;
  readonly helicity?: number;
  /** Cartesian; the middle of the magnetic cell by default. */
  readonly centre?: Vec3;
}

/** Spins that turn anticlockwise about an axis by the angle q·r + phase. */
export interface SpiralPattern {
  readonly kind: 'spiral';
  /** The axis is along q (`helical`, the default, and `conical`), or along normal × q (`cycloidal`). */
  readonly type?: 'helical' | 'cycloidal' | 'conical';
  /** In reduced coordinates of the primitive zone. By default one turn along the cell's first vector. */
  readonly q?: Vec3;
  /** A Cartesian axis in place of that of the type. */
  readonly axis?: Vec3;
  /** The angle from the axis to the spins: 90 by default, and required for `conical`. */
  readonly cone?: number;
  readonly phase?: number;
}

export interface UniformPattern {
  readonly kind: 'uniform';
  /** Cartesian; +z by default. */
  readonly direction?: Vec3;
}

export interface ListPattern {
  readonly kind: 'list';
  /** `spins[cell][site]` in the order of the texture's `cells`, or the same as one flat list. */
  readonly spins: readonly Vec3[] | readonly (readonly Vec3[])[];
}

/** The centres of the cells of a micromagnetic box, x fastest. */
export interface GridMesh {
  readonly type: 'grid';
  readonly nodes: Vec3;
  readonly step: Vec3;
  /** The first node, from the corner of the box. */
  readonly base: Vec3;
}

/** Atoms with Cartesian positions, three numbers each. */
export interface PointMesh {
  readonly type: 'points';
  readonly positions: ArrayLike<number>;
  /** The periods of the simulation, where they are known. */
  readonly box?: Mat3;
}

/** Atoms without positions, in Spirit's order: sites fastest, then the cells along a₁, a₂ and a₃. */
export interface OrderedMesh {
  readonly type: 'ordered';
  /** The first count is that of the cells times that of the sites. */
  readonly nodes: Vec3;
  /** The lowest and the highest coordinates of the atoms. */
  readonly bounds?: readonly [Vec3, Vec3];
}

/** Vectors from a simulation, as `parseOvf` gives them. */
export interface SpinSamples {
  readonly name?: string;
  /** The segment that was read, from 1, and how many the file has. */
  readonly segment?: { readonly number: number; readonly count: number };
  readonly mesh: GridMesh | PointMesh | OrderedMesh;
  /** Whether lengths are in no known unit, rather than in Å. */
  readonly unitless?: boolean;
  /** Three numbers for each node. */
  readonly values: ArrayLike<number>;
}

export interface SamplingOptions {
  /** `true-size` by default. `stretch` maps the simulation's box onto the magnetic cell. */
  readonly fit?: 'true-size' | 'stretch';
  /** Takes s = −m. By default the vectors are the directions s. */
  readonly reverse?: boolean;
  /** Uses only this layer of a grid, from 1 at the lowest z. */
  readonly layer?: number;
  /** Continues a finite sample on a grid, such as a disc, with the mean direction of its rim. */
  readonly fill?: boolean;
}

export interface SampledPattern extends SamplingOptions {
  readonly kind: 'sampled';
  readonly samples: SpinSamples;
}

/** For `readTexture` of `@hall/skyrmion/node`. */
export interface OvfPattern extends SamplingOptions {
  readonly kind: 'ovf';
  readonly file: string;
  /** From 1, or from −1 for the last. Required if the file has several. */
  readonly segment?: number;
}

export type TexturePattern =
  MultiQPattern | SkyrmionPattern | SpiralPattern | UniformPattern | ListPattern | SampledPattern;

/** A pattern as a result records it. A simulation is named by its file. */
export type RecordedPattern = Exclude<TexturePattern, SampledPattern> | OvfPattern;
