import { InputError, type Note, type Quantity, type Vec3 } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { checkModel } from '../dynamics/check-model.js';
import { axesOf } from '../dynamics/coordinates.js';
import { checkStable } from '../dynamics/stability.js';
import { chooseNac, type Nac } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import { fieldVector, type GapOpening } from './coupling.js';
import { phononModes } from './modes.js';
import { PLANE_OPTIONS, planeOf } from './plane.js';

/** Points times branches. Each takes about 150 bytes. */
const MOST_MODES = 5e6;

export const PHONON_CURVATURE_OPTIONS = PLANE_OPTIONS.extend({
  mesh: option.integer('the points along each side, an even number', { min: 2 }).default(100),
});

export type PhononCurvatureOptions = z.input<typeof PHONON_CURVATURE_OPTIONS>;

/** Point i + N j lies at (i + ½)/N − ½ of the first span and (j + ½)/N − ½ of the second, so none is at Γ. */
export interface PhononCurvature {
  readonly schema: 'hall/phonon-curvature/1';
  readonly mesh: number;
  /** The two reciprocal vectors of the plane. */
  readonly spans: Quantity<[Vec3, Vec3]>;
  /** Reduced. */
  readonly qPoints: Vec3[];
  /** `value[point][branch]` */
  readonly frequencies: Quantity<number[][]>;
  /** `value[point][branch][axis]` */
  readonly curvature: Quantity<Vec3[][]>;
  readonly settings: {
    readonly model?: string;
    /** Absent with a coupling of the user's own. */
    readonly field?: Quantity<Vec3>;
    readonly eta: Quantity<number>;
    readonly nac: Nac;
    readonly plane: { readonly axis: number; readonly offset: number; readonly mesh: number };
    readonly gap?: GapOpening;
  };
  readonly notes: readonly Note[];
}

/** The positive branches on a plane of the zone. */
export function phononCurvature(model: PhononModel, options: PhononCurvatureOptions): PhononCurvature {
  checkModel(model);
  const { axis = 3, offset = 0, mesh, eta, ...rest } = parseOptions(PHONON_CURVATURE_OPTIONS, options);
  const largest = 2 * Math.floor(Math.sqrt(MOST_MODES / (axesOf(model) * model.atoms.length)) / 2);
  if (!(mesh <= largest && mesh % 2 === 0))
    throw new InputError(`the mesh cannot be ${mesh}`, `Give an even number from 2 to ${largest}.`);
  const { place, spans } = planeOf(model, { axis, offset });
  const nac = chooseNac(model, rest.nac);
  checkStable(model, nac, rest.backend, rest.gap);
  const fraction = (index: number) => (index + 0.5) / mesh - 0.5;
  const qPoints = Array.from({ length: mesh ** 2 }, (_, at) =>
    place(fraction(at % mesh), fraction(Math.floor(at / mesh))),
  );
  const modes = phononModes({ ...model, variants: undefined }, qPoints, { ...rest, eta, nac });
  return {
    schema: 'hall/phonon-curvature/1',
    mesh,
    spans: { unit: '1/Å', value: spans },
    qPoints,
    ...modes,
    settings: {
      model: model.name,
      ...(rest.field !== undefined && { field: { unit: 'T', value: fieldVector(rest.field) } }),
      eta: { unit: 'cm⁻¹', value: eta },
      nac,
      plane: { axis, offset, mesh },
      gap: rest.gap,
    },
    notes: [...model.notes, ...modes.notes],
  };
}
