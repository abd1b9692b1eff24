// What becomes of a position matrix whose finite differences depend on the origin: it is corrected, or its error
// goes with it.
import { type BlochModel, info, norm, type Note, type Vec3, type VectorOperator } from '@hall/core';
import { nearestStencil, type Stencil } from '../checkpoint/stencil.js';
import type { PositionFormula } from '../options.js';
import { dampingCorrection, shareLeft } from './damping.js';
import type { Geometry } from './nearest-images.js';

/** In Å: centres this near the origin need no correction. */
const AT_ORIGIN = 1e-4;

/** A smaller correction, relative to the matrix, is no error worth a second sum. */
const NEGLIGIBLE = 0.01;

/** Below this share of an element, nothing of it can be recovered. */
const LEAST_SHARE = 0.08;

export interface PositionParts extends Pick<BlochModel, 'position' | 'positionError'> {
  readonly notes: readonly Note[];
}

/** The k-mesh of the run, and the file that holds its position matrix. */
export interface Run extends Geometry {
  readonly file: string;
  readonly mesh: Vec3;
}

export const noPositionNote = (reason: string): Note =>
  info('no-anomalous-position', `The anomalous position is omitted, as ${reason}`);

/** `change` is the largest that taking the Hermitian part made to an element, in Å. */
export const hermitisedNote = (change: number): Note =>
  info(
    'position-hermitised',
    `The position matrix was made Hermitian, which changed no element by more than ${change.toPrecision(2)} Å.`,
  );

const sizeOf = (vector: VectorOperator): number =>
  Math.sqrt(vector.reduce((sum, { values }) => values.reduce((own, x) => own + x * x, sum), 0));

export const stencilOf = ({ file, lattice, mesh }: Run): Stencil =>
  nearestStencil({ file, lattice, mesh: { counts: mesh } });

/** Nothing where the functions lie at the origin. `share` is the size of the correction relative to the matrix. */
function correctionOf(position: VectorOperator, run: Run, diagonal: 'logarithm' | 'plain') {
  if (run.centres.every((centre) => norm(centre) < AT_ORIGIN) || sizeOf(position) < 1e-6) return undefined;
  const stencil = stencilOf(run);
  const { given, correction } = dampingCorrection(position, run, stencil, diagonal);
  return { given, correction, stencil, share: sizeOf(correction) / sizeOf(given) };
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** The position by a formula that the user chose, with the error that comes from the origin. */
export function withOriginError(position: VectorOperator, run: Run, formula: PositionFormula): PositionParts {
  const found =
    formula === 'midpoint'
      ? undefined
      : correctionOf(position, run, formula === 'plain' ? 'plain' : 'logarithm');
  if (!found || found.share < NEGLIGIBLE) return { position, notes: [] };
  const message =
    `The position formula ${formula} depends on the origin, here by about ${percent(found.share)} of the ` +
    'matrix. The effect of that on a response is counted in its modelError.';
  return { position, positionError: found.correction, notes: [info('position-origin', message)] };
}

/** The position of Wannier90's text files, as it would be with each pair of functions at the origin. */
export function freedOfOrigin(position: VectorOperator, run: Run): PositionParts {
  const found = correctionOf(position, run, 'logarithm');
  if (!found) return { position, notes: [] };
  const { given, correction, stencil, share } = found;
  const lost = run.centres.findIndex((centre) => shareLeft(stencil, centre) < LEAST_SHARE);
  if (lost >= 0 && run.centres.length > 1) {
    const reason =
      `with mp_grid = ${run.mesh.join(' ')} Wannier90's finite differences leave nothing of it at the centre of ` +
      `function ${lost + 1}. Put the .chk, .eig and .mmn files beside the others, or move the atoms towards the origin.`;
    return { notes: [noPositionNote(reason)] };
  }
  // The correction omits the second moments of the functions, which can matter as much, so all of it is uncertain.
  correction.forEach(({ values }, axis) => {
    for (let at = 0; at < values.length; at++) {
      given[axis].values[at] += values[at];
      values[at] = -values[at];
    }
  });
  if (share < NEGLIGIBLE) return { position: given, notes: [] };
  const message =
    `Wannier90's position matrix depends on the origin, and was corrected for that by ${percent(share)}. The ` +
    'effect of that on a response is counted in its modelError. The .chk, .eig and .mmn files need no correction.';
  return { position: given, positionError: correction, notes: [info('position-origin', message)] };
}
