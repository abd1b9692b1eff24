// A texture as layers of triangles, each with the solid angle Ω of its spins (Berg and Lüscher):
// exp(iΩ/2) ∝ 1 + s₁·s₂ + s₂·s₃ + s₃·s₁ + i s₁·(s₂ × s₃).
import { cross, dot, InputError, type Vec3 } from '@hall/core';
import { minus, scaled } from '@hall/core/math';
import type { SpinTexture } from '../types.js';
import { angleBetween, type CellGeometry, positionOf, siteSpacing } from './cell.js';
import { signedArea, triangulate } from './triangulate.js';

/** The default thickness of a layer, as a fraction of the least distance between spins. */
const BUCKLING = 0.25;

/** Ω jumps by 4π on the negative real axis. Spins typed with three decimals can miss it by this much. */
const CUT_TOLERANCE = 2e-3;

export interface LayerOptions {
  /** Sites whose heights differ by less form one layer. In Å; a quarter of the least distance between spins by default. */
  readonly layerThickness?: number;
}

export interface PlacedSpin {
  /** Cartesian, in Å. */
  readonly position: Vec3;
  readonly spin: Vec3;
}

export interface SpinLayer {
  /** Along the normal, in Å. */
  readonly height: number;
  readonly spins: readonly PlacedSpin[];
}

export interface SpinTriangle {
  readonly corners: Vec3[];
  readonly area: number;
  /** Null for an exceptional triangle, whose spins span a great circle or hold an opposite pair. */
  readonly solidAngle: number | null;
  /** The widest angle between two of its spins, in radians. */
  readonly spread: number;
}

/** The spins of the magnetic cell in layers, from the lowest. */
export function layersOf(texture: SpinTexture, geometry: CellGeometry, options: LayerOptions): SpinLayer[] {
  const { layerThickness = BUCKLING * siteSpacing(texture) } = options;
  if (!(layerThickness > 0 && layerThickness < Infinity)) {
    throw new InputError(`a layer cannot be ${layerThickness} Å thick`, 'Give a positive length.');
  }
  const heightOf = ({ position }: Pick<PlacedSpin, 'position'>) => dot(position, geometry.frame[2]);
  const stacking = scaled(geometry.vectors[2], Math.sign(heightOf({ position: geometry.vectors[2] })));
  const period = heightOf({ position: stacking });
  const lowered = ({ position, spin }: PlacedSpin, steps: number) => ({
    position: minus(position, scaled(stacking, steps)),
    spin,
  });
  let placed = texture.cells.flatMap((cell, index) =>
    texture.spins[index].map((spin, site) => ({ position: positionOf(texture, { cell, site }), spin })),
  );
  if (texture.dimensions === 3)
    placed = placed.map((atom) => lowered(atom, Math.floor(heightOf(atom) / period)));
  placed.sort((a, b) => heightOf(a) - heightOf(b));
  if (texture.dimensions === 3) {
    // A layer may straddle the floor of the cell.
    const ceiling = heightOf(placed[0]) + period - layerThickness;
    placed = placed.map((atom) => lowered(atom, Number(heightOf(atom) > ceiling)));
    placed.sort((a, b) => heightOf(a) - heightOf(b));
  }
  const groups: PlacedSpin[][] = [];
  for (const atom of placed) {
    const last = groups.at(-1);
    if (last && heightOf(atom) - heightOf(last[0]) < layerThickness) last.push(atom);
    else groups.push([atom]);
  }
  return groups.map((spins) => ({
    height: spins.reduce((sum, atom) => sum + heightOf(atom), 0) / spins.length,
    spins,
  }));
}

/** Of three unit spins; null if they span a great circle or hold an opposite pair. */
export function solidAngleOf(a: Vec3, b: Vec3, c: Vec3): number | null {
  const [re, im] = [1 + dot(a, b) + dot(b, c) + dot(c, a), dot(a, cross(b, c))];
  return Math.hypot(Math.max(re, 0), im) < CUT_TOLERANCE ? null : 2 * Math.atan2(im, re);
}

/** `turn`, in radians, decides otherwise where several triangulations are equally good. */
export function trianglesOf({ spins }: SpinLayer, geometry: CellGeometry, turn = 0): SpinTriangle[] {
  const positions = spins.map(({ position }) => position);
  return triangulate(positions, geometry, turn).map((corners) => {
    const [a, b, c] = corners.map(({ point }) => spins[point].spin);
    return {
      corners: corners.map(({ position }) => position),
      area: signedArea(corners, geometry.frame[2]),
      solidAngle: solidAngleOf(a, b, c),
      spread: Math.max(angleBetween(a, b), angleBetween(b, c), angleBetween(c, a)),
    };
  });
}
