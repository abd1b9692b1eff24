// Q = (1/4π) ∫ s·(∂ₓs × ∂ᵧs) dx dy = Σ Ω / 4π over the triangles of a layer, and the emergent field B = (h/e) Q/A.
import {
  DEGREE,
  E2_OVER_H,
  ELEMENTARY_CHARGE,
  info,
  type Mat3,
  type Note,
  type Quantity,
  type Vec3,
} from '@hall/core';
import type { SpinTexture } from '../types.js';
import { type CellGeometry, cellGeometry } from './cell.js';
import {
  type LayerOptions,
  layersOf,
  type PlacedSpin,
  type SpinLayer,
  type SpinTriangle,
  trianglesOf,
} from './layers.js';

/** h/e in T Å². */
const FLUX_QUANTUM = (1e20 * ELEMENTARY_CHARGE) / E2_OVER_H;

/** While neighbours differ by no more, in degrees, no choice of triangles comes near an exceptional one. */
const COARSE_ANGLE = 90;

/** In degrees: the other ways to cut squares and hexagons into triangles. */
const OTHER_CUTS = [45, 90, 135];

export interface LayerCharge {
  /** Along the normal. */
  readonly height: Quantity<number>;
  /** An integer, or null if the layer has exceptional triangles, or if equally good triangles give another. */
  readonly charge: number | null;
  readonly exceptionalTriangles: number;
  /** Between neighbouring spins. */
  readonly largestAngle: Quantity<number>;
}

export interface TopologicalCharge {
  /** The mean over the layers: the skyrmion tubes that thread the cell. Null if that of a layer is undefined. */
  readonly charge: number | null;
  /** The Cartesian unit vector about which the charge is counted. */
  readonly normal: Vec3;
  readonly layers: readonly LayerCharge[];
  readonly notes: readonly Note[];
}

export interface LayerField {
  readonly height: Quantity<number>;
  /** The Cartesian corners of each triangle, anticlockwise about the normal. Their images tile the layer. */
  readonly triangles: Quantity<Vec3[][]>;
  /** Null for an exceptional triangle. */
  readonly field: Quantity<(number | null)[]>;
}

export interface EmergentField {
  /** Over the magnetic cell and its layers; null where the charge is. */
  readonly mean: Quantity<number | null>;
  /** The field is the component along this. */
  readonly normal: Vec3;
  /** Of the magnetic cell. */
  readonly area: Quantity<number>;
  readonly layers: readonly LayerField[];
  readonly notes: readonly Note[];
}

export interface TextureLayers {
  /** The magnetic cell's rows, in Å. */
  readonly vectors: Mat3;
  /** Right-handed Cartesian unit rows: two in the layers, and their normal. */
  readonly frame: Mat3;
  /** From the lowest, with heights in Å. */
  readonly layers: readonly { readonly height: number; readonly spins: readonly PlacedSpin[] }[];
}

/** The spins with their positions, in the layers of `topologicalCharge`. */
export function textureLayers(texture: SpinTexture, options: LayerOptions = {}): TextureLayers {
  const geometry = cellGeometry(texture);
  return { vectors: geometry.vectors, frame: geometry.frame, layers: layersOf(texture, geometry, options) };
}

function chargeOf(triangles: readonly SpinTriangle[]): number | null {
  const turns = triangles.reduce((sum, { solidAngle }) => sum + (solidAngle ?? NaN), 0) / (4 * Math.PI);
  // The triangles close a torus, so the sum is whole but for rounding.
  return Number.isNaN(turns) ? null : Math.round(turns) + 0;
}

function layerCharge(
  layer: SpinLayer,
  geometry: CellGeometry,
  triangles: readonly SpinTriangle[],
): LayerCharge {
  const widest = triangles.reduce((most, { spread }) => Math.max(most, spread), 0) / DEGREE;
  const charge = chargeOf(triangles);
  const isSettled =
    widest <= COARSE_ANGLE ||
    OTHER_CUTS.every((turn) => chargeOf(trianglesOf(layer, geometry, turn * DEGREE)) === charge);
  return {
    height: { unit: 'Å', value: layer.height },
    charge: isSettled ? charge : null,
    exceptionalTriangles: triangles.filter(({ solidAngle }) => solidAngle === null).length,
    largestAngle: { unit: '°', value: widest },
  };
}

function notesOf(layers: readonly LayerCharge[]): Note[] {
  if (layers.some(({ charge }) => charge === null)) {
    const exceptional = layers.reduce((sum, layer) => sum + layer.exceptionalTriangles, 0);
    const cause = exceptional
      ? `on ${exceptional} triangles the spins span a great circle or hold an opposite pair, as in a coplanar 120° or a Néel order`
      : 'it depends on how the plaquettes of the lattice are cut into triangles';
    return [info('undefined-charge', `The topological charge is undefined: ${cause}.`)];
  }
  const notes: Note[] = [];
  const widest = Math.max(...layers.map(({ largestAngle }) => largestAngle.value));
  if (widest > COARSE_ANGLE + 1e-6) {
    const message =
      `Neighbouring spins differ by up to ${widest.toFixed(0)}°. The topological charge and the emergent field ` +
      "are those of the lattice's triangles, and not of a smooth texture.";
    notes.push(info('coarse-texture', message));
  }
  if (layers.some(({ charge }) => charge !== layers[0].charge)) {
    const charges = layers.map(({ charge }) => charge).join(', ');
    notes.push(
      info('layer-charges-differ', `The layers have the charges ${charges}; the cell's is their mean.`),
    );
  }
  return notes;
}

function survey(texture: SpinTexture, options: LayerOptions) {
  const geometry = cellGeometry(texture);
  const spinLayers = layersOf(texture, geometry, options);
  const triangles = spinLayers.map((layer) => trianglesOf(layer, geometry));
  const layers = spinLayers.map((layer, index) => layerCharge(layer, geometry, triangles[index]));
  const isDefined = layers.every(({ charge }) => charge !== null);
  const charge = isDefined ? layers.reduce((sum, layer) => sum + layer.charge!, 0) / layers.length : null;
  return {
    charge,
    normal: geometry.frame[2],
    layers,
    notes: notesOf(layers),
    triangles,
    area: geometry.area,
  };
}

/** The charge in the layers that are parallel to the magnetic cell's first two vectors. */
export function topologicalCharge(texture: SpinTexture, options: LayerOptions = {}): TopologicalCharge {
  const { charge, normal, layers, notes } = survey(texture, options);
  return { charge, normal, layers, notes };
}

/**
 * The real field that would act alike on an electron whose spin is parallel to s: its Berry phase −Ω/2 round a
 * triangle is the phase −eBA/ħ, so B = +(h/e) Q/A. An electron with the opposite spin feels −B.
 */
export function emergentField(texture: SpinTexture, options: LayerOptions = {}): EmergentField {
  const { charge, normal, layers, notes, triangles, area } = survey(texture, options);
  const fieldOf = ({ solidAngle, area }: SpinTriangle) =>
    solidAngle === null ? null : (FLUX_QUANTUM * solidAngle) / (4 * Math.PI * area);
  return {
    mean: { unit: 'T', value: charge === null ? null : (FLUX_QUANTUM * charge) / area },
    normal,
    area: { unit: 'Å²', value: area },
    layers: layers.map(({ height }, index) => ({
      height,
      triangles: { unit: 'Å', value: triangles[index].map(({ corners }) => corners) },
      field: { unit: 'T', value: triangles[index].map(fieldOf) },
    })),
    notes,
  };
}
