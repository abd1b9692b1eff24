// Which spin components a run has, and the moments that it starts from.
import { info, InputError, norm, type Note, type Vec3 } from '@hall/core';
import { sumOf } from '@hall/core/math';
import { meeting, type Target, ZERO } from '../constraint/targets.js';
import type { DftSystem, SpinKind } from '../types.js';

/** The size in μB that a moment starts with if only its direction is known. */
export const startingSize = (valence: number): number => Math.min(2, valence / 3);

export interface SpinSetup {
  readonly kind: SpinKind;
  /** Of the magnetisation. Spinors have none in a crystal that starts without moments. */
  readonly components: 0 | 1 | 3;
  readonly moments: readonly Vec3[];
  /** The bands that were asked for, recounted if the kind has changed. */
  readonly bands?: number;
}

const leavesZ = ([x, y]: Vec3): boolean => Math.hypot(x, y) > 1e-12;

export function spinSetup(
  system: DftSystem,
  targets: readonly Target[],
  valences: readonly number[],
  notes: Note[],
): SpinSetup {
  const { atoms, spinOrbit, totalMoment } = system;
  const given = system.moments ?? atoms.map(() => ZERO);
  const declared =
    system.spin ??
    (totalMoment !== undefined ? 'collinear' : spinOrbit || given.some(norm) ? 'noncollinear' : 'none');
  const isConstrained = targets.some(({ axes }) => axes.length > 0);
  if (spinOrbit && declared !== 'noncollinear')
    throw new InputError('spin-orbit coupling needs spinors', 'Make the spin noncollinear (noncolin).');
  if (declared === 'collinear' && given.some(leavesZ))
    throw new InputError(
      'a collinear run has moments along z only',
      'Turn them to z, or make the spin noncollinear.',
    );
  if (totalMoment !== undefined && (declared !== 'collinear' || isConstrained)) {
    throw new InputError(
      `a fixed total moment (tot_magnetization) ${isConstrained ? "and the atoms' targets would compete" : 'needs collinear spin'}`,
      isConstrained ? 'Keep one of the two.' : 'Set nspin = 2, or constrain the atoms.',
    );
  }
  const valence = sumOf(valences);
  const moments = targets.map((target, atom): Vec3 => {
    if (totalMoment && !given.some(norm)) return [0, 0, (totalMoment * valences[atom]) / valence];
    return meeting(target, declared === 'none' ? ZERO : given[atom], startingSize(valences[atom]));
  });
  let kind = declared;
  if (isConstrained && kind !== 'noncollinear') kind = moments.some(leavesZ) ? 'noncollinear' : 'collinear';
  if (kind !== declared) notes.push(info('spin-changed', `The run is ${kind}, as the targets need.`));
  if (kind === 'collinear' && !moments.some(norm))
    notes.push(info('no-starting-moments', 'No atom starts with a moment, so the run stays nonmagnetic.'));
  const components =
    kind === 'collinear' ? 1 : kind === 'noncollinear' && (isConstrained || moments.some(norm)) ? 3 : 0;
  const bands = system.bands && system.bands * (kind !== declared && kind === 'noncollinear' ? 2 : 1);
  return { kind, components, moments, bands };
}
