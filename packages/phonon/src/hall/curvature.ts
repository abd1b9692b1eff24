import { InputError, type Note, type Quantity, type Vec3 } from '@hall/core';
import { checkNames } from '@hall/core/internal';
import type { KernelOptions } from '@hall/linalg';
import { checkModel } from '../dynamics/check-model.js';
import { axesOf } from '../dynamics/coordinates.js';
import { checkStable } from '../dynamics/stability.js';
import { chooseNac, type Nac } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import { FIELD_OPTIONS, fieldVector, type FieldOptions, type GapOpening } from './coupling.js';
import { DEFAULT_ETA, phononModes } from './modes.js';
import { planeOf, type PlaneOptions } from './plane.js';

/** Points times branches. Each takes about 150 bytes. */
const MOST_MODES = 5e6;

export interface PhononCurvatureOptions extends FieldOptions, PlaneOptions, KernelOptions {
  /** The points along each side, an even number; 100 by default. */
  readonly mesh?: number;
  /** η of Eq. 18 in cm⁻¹; 0.1 by default. */
  readonly eta?: number;
  readonly nac?: Nac;
}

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
  checkNames(options ?? {}, [...FIELD_OPTIONS, 'axis', 'offset', 'mesh', 'eta', 'nac', 'backend']);
  checkModel(model);
  const { axis = 3, offset = 0, mesh = 100, eta = DEFAULT_ETA, ...rest } = options ?? {};
  const largest = 2 * Math.floor(Math.sqrt(MOST_MODES / (axesOf(model) * model.atoms.length)) / 2);
  if (!(mesh >= 2 && mesh <= largest && mesh % 2 === 0))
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
