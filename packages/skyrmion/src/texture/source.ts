import type { Note, Vec3 } from '@hall/core';
import type { SiteImage, SpinTexture } from '../types.js';

/** The direction of the spin at a Cartesian position, of any length but zero. */
export type SpinFunction = (position: Vec3, atom: SiteImage) => Vec3;

/** A pattern, ready to be evaluated at the atoms. */
export interface SpinSource {
  readonly spin: SpinFunction;
  /** What to do about a zero spin, and about a texture that does not repeat. */
  readonly remedies: { readonly zero: string; readonly period: string };
  readonly periodTolerance?: number;
  readonly notes?: readonly Note[];
  /** Refuses spins that have lost what the pattern holds. */
  readonly check?: (texture: SpinTexture) => void;
}
